# @package _global_
# The paper's Figure 1: the hybrid beside pure tabu search, on a plant of the size of fri-12.
defaults:
  - override /formulation: paper

tlim: 3600
clock: cpu
instance: plant-12-16-12-1
output: {xlsx: false, html: false}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      algo: hybrid,tabu
