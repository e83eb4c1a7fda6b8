# @package _global_
# auto in full, and with each of its parts switched off.
tlim: 10
output: {xlsx: false, html: false}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: 1,2,3
      instance: tr12-30,X11429A,X12419A,plant-12-16-12-1,plant-12-16-12-3-load0.97
      algo.without: "[],annealing,fix_and_optimize,cuts,packing,adaptation,guidance,memory,recombination"
