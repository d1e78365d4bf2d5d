# Experiments for the replication report.

# How far the headline gains depend on the sensing matrix, which the paper does not give. The first
# value is the figure's own matrix, so that it is compared with the others at the same size.
draws7: &draws
  n: 12
  m: 9
  sparsity: 2
  rate: 12
  max_samples: 100000
  x: matrix_seed
  values: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  reduced_values: [1, 2]
  curves: [COVQ-CS, COMSVQ-CS, NNC-CS, MSNNC-CS]
draws8:
  <<: *draws
  n: 32
  m: 20
  sparsity: 3
  noise_var: 0.005
  rate: 20
  values: &large_draws [78, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  curves: [COMSVQ-CS, MSNNC-CS, SSC, {scheme: BPDQ, test_share: 0.01}, OMP floor]
draws9:
  <<: *draws
  rate: 15
  eps: 0.05
  curves: [COVQ-CS, COMSVQ-CS, SSC, SSC-BCH]
draws10:
  <<: *draws
  n: 32
  m: 20
  sparsity: 3
  rate: 20
  eps: 0.01
  values: *large_draws
  curves: [COMSVQ-CS, MSNNC-CS, SSC-coded]
draws12: # Fig. 7's last point, where the paper takes OMP's own error to be negligible
  <<: *draws
  m: 12
  reduced_values: []
  curves: [COVQ-CS, OMP floor, bound (14)]

# Fig. 7's BPDQ curve under other choices of the radius, the norm and the quantizer's range.
bpdq:
  n: 12
  sparsity: 2
  rate: 12
  test_share: 0.02
  x: m
  values: [3, 4, 5, 6, 8, 12]
  reduced_values: [3, 4, 12]
  curves:
    - {scheme: BPDQ, label: as in Fig. 7}
    - {scheme: BPDQ, label: p=2, options: {p: 2}}
    - {scheme: BPDQ, label: p=8, options: {p: 8}}
    - {scheme: BPDQ, label: radius x 0.5, options: {slack: 0.5}}
    - {scheme: BPDQ, label: radius x 0.1, options: {slack: 0.1}}
    - {scheme: BPDQ, label: range x 0.5, options: {loading: 0.5}}
    - {scheme: BPDQ, label: range x 0.25, options: {loading: 0.25}}
    - {scheme: BPDQ, label: "range x 0.25, radius x 0.5", options: {loading: 0.25, slack: 0.5}}

# The same, for the gain over BPDQ that the paper states for Fig. 8.
bpdq8:
  n: 32
  m: 20
  sparsity: 3
  noise_var: 0.005
  matrix_seed: 78
  test_share: 0.005
  x: rate
  values: [20]
  curves:
    - {scheme: BPDQ, label: as in Fig. 8}
    - {scheme: BPDQ, label: p=2, options: {p: 2}}
    - {scheme: BPDQ, label: p=8, options: {p: 8}}
    - {scheme: BPDQ, label: radius x 0.8, options: {slack: 0.8}}
    - {scheme: BPDQ, label: radius x 1.1, options: {slack: 1.1}}
    - {scheme: BPDQ, label: range x 0.8, options: {loading: 0.8}}
    - {scheme: BPDQ, label: range x 1.2, options: {loading: 1.2}}

# Whether training stops too early: the default against a fixed 150 iterations.
longer:
  n: 12
  m: 9
  sparsity: 2
  rate: 12
  x: noise_var
  values: [0]
  curves:
    - &a {scheme: COVQ-CS, label: "Fig. 7, COVQ-CS, M=9"}
    - {<<: *a, label: "Fig. 7, COVQ-CS, M=9, longer", options: &longer {tol: 0, max_iter: 150}}
    - &b {scheme: NNC-CS, label: "Fig. 7, NNC-CS, M=9"}
    - {<<: *b, label: "Fig. 7, NNC-CS, M=9, longer", options: *longer}
    - &c {scheme: COVQ-CS, label: "Fig. 9, COVQ-CS, eps=0.01", rate: 15, eps: 0.01}
    - {<<: *c, label: "Fig. 9, COVQ-CS, eps=0.01, longer", options: *longer}
    - &d
      {scheme: COMSVQ-CS, label: "Fig. 10, COMSVQ-CS, eps=0",
       n: 32, m: 20, sparsity: 3, matrix_seed: 78, rate: 20}
    - {<<: *d, label: "Fig. 10, COMSVQ-CS, eps=0, longer", options: *longer}
    - &e {<<: *d, label: "Fig. 10, COMSVQ-CS, eps=0.02", eps: 0.02}
    - {<<: *e, label: "Fig. 10, COMSVQ-CS, eps=0.02, longer", options: *longer}

# Fig. 7 without OMP's mistakes.
exact7:
  title: "Fig. 7's setting with the exact estimator, and OMP's own error"
  n: 12
  sparsity: 2
  rate: 12
  max_samples: 250000
  x: m
  values: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  reduced_values: [3, 12]
  curves:
    - {scheme: COVQ-CS, label: COVQ-CS + MMSE, options: &mmse {estimator: mmse}}
    - {scheme: COMSVQ-CS, label: COMSVQ-CS + MMSE, options: *mmse}
    - {scheme: SSC, label: SSC + MMSE, options: *mmse}
    - OMP floor
    - bound (14)

# What the two stages lose: other splits, another start, and a less greedy search and design.
split7:
  n: 12
  sparsity: 2
  max_samples: 250000
  x: m
  values: [12]
  curves:
    - {scheme: COMSVQ-CS, label: "6+6", rate: [6, 6]}
    - {scheme: COMSVQ-CS, label: "7+5", rate: [7, 5]}
    - {scheme: COMSVQ-CS, label: "8+4", rate: [8, 4]}
    - {scheme: COMSVQ-CS, label: "9+3", rate: [9, 3]}
    - {scheme: COMSVQ-CS, label: "11+1", rate: [11, 1]}
stages8:
  n: 32
  m: 20
  sparsity: 3
  noise_var: 0.005
  matrix_seed: 78
  max_samples: 250000
  x: rate
  values: [24]
  reduced_values: [20]
  curves:
    - COMSVQ-CS
    - {scheme: COMSVQ-CS, label: sampled start, options: {init: sample}}
    - {scheme: COMSVQ-CS, label: beam 8, options: {beam: 8}}
    - SSC
stages9:
  n: 12
  m: 9
  sparsity: 2
  rate: 15
  max_samples: 250000
  x: eps
  values: [0, 0.05]
  curves:
    - COMSVQ-CS
    - {scheme: COMSVQ-CS, label: sampled start, options: {init: sample}}
    - {scheme: COMSVQ-CS, label: beam 8 + refine 10, options: {beam: 8, refine: 10}}
    - {scheme: COMSVQ-CS, label: anneal, options: {init: anneal}}
    - SSC
    - SSC-BCH

# Training luck: points of the figures again, with five training sets and starts, on the figure's
# own test set. Seed 0 at full size is the figure's point. We repeat the points where a claim is
# closest to failing. The costly ones train on 250,000 vectors, and give only the spread.
seeds4:
  <<: &seeds {x: train_seed, values: [0, 1, 2, 3, 4], reduced_values: []}
  n: 2
  m: 2
  sparsity: 1
  max_samples: 200000
  curves:
    - {scheme: COVQ-CS, label: "R=4", rate: 4}
    - {scheme: COVQ-CS, label: "R=5", rate: 5}
    - {scheme: COVQ-CS, label: "R=6", rate: 6}
    - {scheme: COVQ-CS, label: "R=7", rate: 7}
    - {scheme: COVQ-CS, label: "R=8", rate: 8}
    - {scheme: COVQ-CS, label: "R=8, eps=0.02", rate: 8, eps: 0.02}
seeds7:
  <<: *seeds
  n: 12
  sparsity: 2
  rate: 12
  curves:
    - {scheme: COVQ-CS, label: "COVQ-CS, M=3", m: 3}
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, M=3", m: 3}
    - {scheme: COVQ-CS, label: "COVQ-CS, M=4", m: 4}
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, M=4", m: 4}
    - {scheme: COVQ-CS, label: "COVQ-CS, M=5", m: 5}
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, M=5", m: 5}
    - {scheme: COVQ-CS, label: "COVQ-CS, M=6", m: 6}
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, M=6", m: 6}
    - {scheme: COVQ-CS, label: "COVQ-CS, M=12", m: 12}
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, M=12", m: 12}
    - {scheme: MSNNC-CS, label: "MSNNC-CS, M=5", m: 5, max_train_samples: 250000}
    - {scheme: NNC-CS, label: "NNC-CS, M=9", m: 9, max_train_samples: 250000}
seeds8:
  <<: [*seeds, &large {n: 32, m: 20, sparsity: 3, matrix_seed: 78, rate: 20}]
  noise_var: 0.005
  curves:
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, R=20"}
    - {scheme: MSNNC-CS, label: "MSNNC-CS, R=20", max_train_samples: 250000}
    - {scheme: BPDQ, label: "BPDQ, R=20", test_share: 0.002}
seeds9:
  <<: [*seeds, &small {n: 12, m: 9, sparsity: 2, rate: 15}]
  curves:
    - {scheme: COVQ-CS, label: "COVQ-CS, eps=0", eps: 0}
    - {scheme: COVQ-CS, label: "COVQ-CS, eps=0.05", eps: 0.05}
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, eps=0", eps: 0}
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, eps=0.05", eps: 0.05}
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, eps=0.001", eps: 0.001, max_train_samples: 250000}
    - scheme: COVQ-CS
      label: COVQ-CS, eps=0.05, printed rule and a last decoder step
      eps: 0.05
      options: &repaired {empty_cells: printed, refine: 1}
seeds10:
  <<: [*seeds, *large]
  max_train_samples: 250000
  curves:
    - {scheme: COMSVQ-CS, label: "COMSVQ-CS, eps=0.05", eps: 0.05}
    - {scheme: MSNNC-CS, label: "MSNNC-CS, eps=0.05", eps: 0.05}
seeds_split:
  <<: *seeds
  n: 12
  m: 12
  sparsity: 2
  max_samples: 250000
  curves:
    - {scheme: COMSVQ-CS, label: "6+6", rate: [6, 6]}
    - {scheme: COMSVQ-CS, label: "7+5", rate: [7, 5]}
    - {scheme: COMSVQ-CS, label: "8+4", rate: [8, 4]}
    - {scheme: COMSVQ-CS, label: "9+3", rate: [9, 3]}
    - {scheme: COMSVQ-CS, label: "11+1", rate: [11, 1]}
seeds_bpdq: # BPDQ learns one number, its range. Each M here divides the 12 bits evenly.
  <<: *seeds
  n: 12
  sparsity: 2
  rate: 12
  test_share: 0.002
  curves:
    - {scheme: BPDQ, label: "p=3, M=3", m: 3}
    - {scheme: BPDQ, label: "p=2, M=3", m: 3, options: {p: 2}}
    - {scheme: BPDQ, label: "p=4, M=3", m: 3, options: {p: 4}}
    - {scheme: BPDQ, label: "p=8, M=3", m: 3, options: {p: 8}}
    - {scheme: BPDQ, label: "p=3, M=4", m: 4}
    - {scheme: BPDQ, label: "p=2, M=4", m: 4, options: {p: 2}}
    - {scheme: BPDQ, label: "p=4, M=4", m: 4, options: {p: 4}}
    - {scheme: BPDQ, label: "p=8, M=4", m: 4, options: {p: 8}}
    - {scheme: BPDQ, label: "p=3, M=6", m: 6}
    - {scheme: BPDQ, label: "p=2, M=6", m: 6, options: {p: 2}}
    - {scheme: BPDQ, label: "p=4, M=6", m: 6, options: {p: 4}}
    - {scheme: BPDQ, label: "p=8, M=6", m: 6, options: {p: 8}}
    - {scheme: BPDQ, label: "p=3, M=12", m: 12}
    - {scheme: BPDQ, label: "p=2, M=12", m: 12, options: {p: 2}}
    - {scheme: BPDQ, label: "p=4, M=12", m: 12, options: {p: 4}}
    - {scheme: BPDQ, label: "p=8, M=12", m: 12, options: {p: 8}}

# Figs. 9 and 10 with the empty-cell rule as section IV-A prints it.
printed9:
  <<: *small
  x: eps
  values: [0, 0.01, 0.05]
  reduced_values: []
  curves:
    - {scheme: COVQ-CS, options: &printed {empty_cells: printed}}
    - {scheme: COMSVQ-CS, options: *printed}
repaired9: # The same, ending on a decoder step (11): for one noisy stage, that is all refine=1 does.
  <<: *small
  x: eps
  values: [0.01, 0.05]
  reduced_values: []
  curves: [{scheme: COVQ-CS, options: *repaired}]
printed10:
  <<: *large
  x: eps
  values: [0.01, 0.05]
  reduced_values: []
  curves:
    - {scheme: COMSVQ-CS, options: *printed}
    - {scheme: MSNNC-CS, options: *printed}

# What lies between Fig. 9's COVQ-CS and (14), and how much its start matters.
causes9:
  <<: *small
  x: eps
  values: [0, 0.05]
  reduced_values: []
  curves:
    - {scheme: COVQ-CS, label: COVQ-CS + MMSE, options: *mmse}
    - {scheme: COVQ-CS, label: sampled start, options: {init: sample}}

# SSC with one more bit: more than it loses by rounding its support up to whole bits.
spare_bit:
  <<: *small
  max_train_samples: 250000
  x: train_seed
  values: [0]
  reduced_values: []
  curves:
    - {scheme: SSC, label: "Fig. 7, M=12", m: 12, rate: 13}
    - {<<: *large, scheme: SSC, label: "Fig. 8, R=20", noise_var: 0.005, rate: 21}
    - {scheme: SSC, label: "Fig. 9, eps=0.05", rate: 16, eps: 0.05}
