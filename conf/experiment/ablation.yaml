# @package _global_
# auto in full, and with each of its parts switched off.
tlim: 30
output: {xlsx: false, html: false}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: tr12-30,X11429A,plant-12-16-12-1,plant-30-6-18-1
      algo.without: "[],annealing,fix_and_optimize,cuts,adaptation,guidance,memory,recombination,fixing"
      seed: 1,2,3
