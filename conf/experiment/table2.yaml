# @package _global_
# The layout of the paper's Table 2, on synthetic plants with the products and periods of
# fri-02 to fri-12. They have 20, 115, 210, 306 and 492 setup variables; fri-05 has 135.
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
      instance: plant-2-13-2-1,plant-5-6-5-42,plant-7-10-7-2,plant-9-10-9-1,plant-12-16-12-1
