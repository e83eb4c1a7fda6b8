# @package _global_
# auto on the nine LOTSIZELIB instances.
tlim: 30
output: {xlsx: false, html: false}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: pp08a,rgna,set1ch,tr6-15,tr12-15,tr24-15,tr6-30,tr12-30,tr24-30
      seed: 1,2,3,4,5
