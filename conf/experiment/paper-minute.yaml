# @package _global_
# One minute of the hybrid on the instances of the paper's Table 3.
defaults:
  - override /algo: hybrid

tlim: 60
output: {xlsx: false, html: false}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: pp08a,rgna,set1ch,tr6-15,tr6-30,tr12-30
      formulation: paper,tight
      seed: 1,2,3
