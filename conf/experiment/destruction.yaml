# @package _global_
# How the share of setups that the hybrid destroys affects the cost.
defaults:
  - override /algo: hybrid

tlim: 60
output: {xlsx: false, html: false}

cases:
  - {algo.destruction.min: 0, algo.destruction.max: 1}
  - {algo.destruction.min: 0, algo.destruction.max: 0.25}
  - {algo.destruction.min: 0.25, algo.destruction.max: 0.5}
  - {algo.destruction.min: 0.5, algo.destruction.max: 0.75}
  - {algo.destruction.min: 0.75, algo.destruction.max: 1}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: tr6-30,plant-12-16-12-1
      seed: 1,2,3
