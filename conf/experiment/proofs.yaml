# @package _global_
# HiGHS's branch-and-bound on the model, against the published optima.
defaults:
  - override /algo: mip
  - override /solver: highs

output: {xlsx: false, html: false}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: pp08a,rgna,set1ch,tr6-15
