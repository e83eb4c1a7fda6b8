hydra:
  runtime:
    version: 1.3.8
    choices:
      solver: glpk
      algo: hybrid
      formulation: paper
      model: standard
      experiment: null
