# @package _global_
# The paper's Table 3, with its settings.
defaults:
  - override /formulation: paper

tlim: 3600
clock: cpu
output: {xlsx: false, html: false}

cases:
  - {algo: rf-one-product, seed: "1,2,3"}
  - {algo: hybrid, seed: "1,2,3"}
  - {algo: mip}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: pp08a,rgna,set1ch,tr6-15,tr6-30,tr12-30
