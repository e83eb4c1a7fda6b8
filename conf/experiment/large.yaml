# @package _global_
# auto on whole plants. The seed chooses the plant as well as the search.

cases:
  - {instance: "plant-100-8-24-${seed}", tlim: 60}
  - {instance: "plant-1000-20-24-${seed}", tlim: 60}
  - {instance: "plant-1000-20-24-${seed}-no-backlog", tlim: 60}
  - {instance: "plant-1000-20-24-${seed}-load0.97-overtime", tlim: 60}
  - {instance: "plant-500-20-52-${seed}", tlim: 120}
  - {instance: "plant-5000-50-24-${seed}", tlim: 300}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: 1,2,3
