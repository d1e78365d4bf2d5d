# Experiments for the replication report.

# How far the headline gains depend on the sensing matrix, which the paper does not give.
draws7: &draws
  n: 12
  m: 9
  sparsity: 2
  rate: 12
  max_samples: 100000
  x: matrix_seed
  values: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  reduced_values: [1, 2]
  curves: [COVQ-CS, COMSVQ-CS, NNC-CS, MSNNC-CS]
draws8:
  <<: *draws
  n: 32
  m: 20
  sparsity: 3
  noise_var: 0.005
  rate: 20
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
  curves: [COMSVQ-CS, MSNNC-CS, SSC-coded]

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
