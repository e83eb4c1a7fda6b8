defaults:
  - _self_
  - solver: glpk
  - algo: auto
  - formulation: tight
  - model: standard
  - experiment: null

instance: tr6-15 # a bundled name, plant-P-M-T-SEED, or a path
tlim: 60 # seconds for the whole run
clock: wall # or cpu
iterations: null # stop after this many
gap: 0 # stop once the proven gap is this small
seed: 1
threads: 1 # or all; for algo=auto
start: null # a plan or a run's folder to continue from; it may be last week's
freeze: 0 # in this many first periods, make exactly what the start plan makes
deliver_all: false # forbid demand that is never delivered

# For an instance in tables.
period_length: null # day, week or month: add dated rows up into such periods
pick: null # COLUMN:VALUE, or a list of them: read only these rows
add_up: null # a column, or a list of them: add up the rows that differ only there

# Every algorithm takes all of these, so that one sweep can mix algorithms.
algo:
  destruction: {min: 0, max: 1} # hybrid: the share of setups to destroy
  tenure: {min: 1, max: null} # hybrid and tabu: null is products x machines x periods
  without: [] # auto: parts to switch off

model:
  name: null
  file: null # a .py file with extend(model, **options)
  function: null # in place of extend
  options: {}

output:
  xlsx: true # plan.xlsx
  html: true # report.html
  excel_csv: false # mark plan.csv as UTF-8, so that Excel shows its accents

cases: [] # for experiments: groups of keys that change together

hydra:
  run:
    dir: "" # a new folder under outputs/
  sweep:
    dir: "" # a folder under outputs/ that is the same whenever the command is
    subdir: "" # named after the job's settings
