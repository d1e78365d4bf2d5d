# Figs. 7-10 again: the paper's best schemes as it ran them, the same with the exact estimator,
# our designs at the same rates, and the limit.
beyond7:
  title: "Beyond Fig. 7: N=12, K=2, R=12, clean measurements and channel"
  n: 12
  sparsity: 2
  rate: 12
  x: m
  values: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  reduced_values: [4, 9, 12]
  curves:
    - {scheme: COVQ-CS, label: COVQ-CS (paper)}
    - {scheme: COVQ-CS, label: COVQ-CS + calibrate, options: {calibrate: true}}
    - {scheme: COVQ-CS, label: COVQ-CS + MMSE, options: &mmse {estimator: mmse}}
    - <<: &orbits {scheme: Orbit-CS, label: Orbit-CS + MMSE, options: *mmse}
      max_train_samples: 250000
    - converse bound

beyond8:
  title: "Beyond Fig. 8: N=32, K=3, M=20, noise variance 0.005, clean channel"
  n: 32
  m: 20
  sparsity: 3
  noise_var: 0.005
  matrix_seed: 78
  x: rate
  values: [14, 16, 18, 20, 22, 24, 26, 28, 30]
  reduced_values: [16, 20, 24]
  curves:
    - {scheme: COMSVQ-CS, label: COMSVQ-CS (paper)}
    - {scheme: SSC, label: SSC (paper)}
    # With measurement noise the exact estimator is slow, so these three share smaller sets.
    - <<: &quarter {max_train_samples: 250000, test_share: 0.25}
      scheme: COMSVQ-CS
      label: COMSVQ-CS + MMSE
      options: *mmse
    - {<<: *quarter, scheme: SSC, label: SSC + MMSE, options: *mmse}
    - {<<: [*orbits, *quarter]}
    - OMP floor
    - MMSE floor
    - converse bound

# At 14 bits above, the stages do worse with the better estimator. Is their start to blame?
starts8:
  n: 32
  m: 20
  sparsity: 3
  noise_var: 0.005
  matrix_seed: 78
  x: rate
  values: [14]
  reduced_values: []
  curves:
    - {<<: *quarter, scheme: COMSVQ-CS, label: "OMP, split"}
    - {<<: *quarter, scheme: COMSVQ-CS, label: "MMSE, split", options: *mmse}
    - {<<: *quarter, scheme: COMSVQ-CS, label: "OMP, sample", options: {init: sample}}
    - {<<: *quarter, scheme: COMSVQ-CS, label: "MMSE, sample", options: {estimator: mmse, init: sample}}

beyond9:
  title: "Beyond Fig. 9: N=12, K=2, M=9, R=15, clean measurements"
  n: 12
  m: 9
  sparsity: 2
  rate: 15
  x: eps
  values: &eps [0, 0.001, 0.005, 0.01, 0.02, 0.05]
  reduced_values: [0.01, 0.05]
  curves:
    - {scheme: COVQ-CS, label: COVQ-CS (paper)}
    - {scheme: COVQ-CS, label: COVQ-CS + MMSE, options: *mmse}
    - {scheme: COVQ-CS, label: COVQ-CS + MMSE + anneal, options: &anneal {estimator: mmse, init: anneal}}
    - *orbits
    - {scheme: Orbit-CS, label: "Orbit-CS + MMSE, no code", options: {estimator: mmse, parity: 0}}
    - converse bound

beyond10:
  title: "Beyond Fig. 10: N=32, K=3, M=20, R=20, clean measurements"
  n: 32
  m: 20
  sparsity: 3
  matrix_seed: 78
  rate: 20
  x: eps
  values: *eps
  reduced_values: [0, 0.05]
  curves:
    - {scheme: COMSVQ-CS, label: COMSVQ-CS (paper)}
    - {scheme: COMSVQ-CS, label: COMSVQ-CS + MMSE, options: *mmse}
    - scheme: COMSVQ-CS
      label: COMSVQ-CS 12+8, all options
      rate: [12, 8]
      max_train_samples: 250000
      options: {estimator: mmse, init: anneal, beam: 8, refine: 5}
    - {<<: *orbits, max_train_samples: 250000}
    - converse bound

# The paper's other schemes that estimate first, at the settings of the README's table, so that
# each of its columns holds the best of them.
rivals:
  n: 12
  m: 9
  sparsity: 2
  rate: 15
  x: train_seed
  values: [0]
  reduced_values: []
  curves:
    - {scheme: COMSVQ-CS, label: "Fig. 7, M=4, COMSVQ-CS", m: 4, rate: 12}
    - &stages {scheme: COMSVQ-CS, label: "Fig. 7, M=4, COMSVQ-CS + MMSE", m: 4, rate: 12, options: *mmse}
    - {<<: *stages, label: "Fig. 7, M=12, COMSVQ-CS + MMSE", m: 12}
    - &ssc {scheme: SSC, label: "Fig. 7, M=4, SSC + MMSE", m: 4, rate: 12, options: *mmse}
    - {<<: *ssc, label: "Fig. 7, M=12, SSC + MMSE", m: 12}
    - <<: &large {n: 32, m: 20, sparsity: 3, matrix_seed: 78, rate: 20, options: *mmse}
      scheme: COMSVQ-CS
      label: "Fig. 8, R=20, COMSVQ-CS + MMSE, every training vector"
      noise_var: 0.005
      test_share: 0.25
    - {scheme: COMSVQ-CS, label: "Fig. 9, eps=0.01, COMSVQ-CS + MMSE", eps: 0.01, options: *mmse}
    - {scheme: COMSVQ-CS, label: "Fig. 9, eps=0.05, COMSVQ-CS + MMSE", eps: 0.05, options: *mmse}
    - {scheme: SSC, label: "Fig. 9, eps=0.01, SSC + MMSE", eps: 0.01, options: *mmse}
    - {scheme: SSC, label: "Fig. 9, eps=0.05, SSC + MMSE", eps: 0.05, options: *mmse}
    - {scheme: SSC-BCH, label: "Fig. 9, eps=0.01, SSC-BCH + MMSE", eps: 0.01, options: *mmse}
    - {scheme: SSC-BCH, label: "Fig. 9, eps=0.05, SSC-BCH + MMSE", eps: 0.05, options: *mmse}
    - {<<: *large, scheme: SSC, label: "Fig. 10, eps=0, SSC + MMSE"}
    - {<<: *large, scheme: SSC, label: "Fig. 10, eps=0.01, SSC + MMSE", eps: 0.01}
    - {<<: *large, scheme: SSC-coded, label: "Fig. 10, eps=0.01, SSC-coded + MMSE", eps: 0.01}
    - {<<: *large, scheme: SSC-coded, label: "Fig. 10, eps=0.05, SSC-coded + MMSE", eps: 0.05}

# Designs for one eps, used at another, in the setting of Fig. 9.
mismatch:
  title: "The wrong channel: N=12, K=2, M=9, R=15"
  n: 12
  m: 9
  sparsity: 2
  rate: 15
  x: true_eps
  values: [0, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1]
  curves:
    - {scheme: COVQ-CS, label: COVQ-CS for eps=0, options: *mmse}
    - {scheme: COVQ-CS, label: COVQ-CS for eps=0.01, options: *mmse, eps: 0.01}
    - {scheme: COVQ-CS, label: COVQ-CS for eps=0.05, options: *mmse, eps: 0.05}
    - {<<: *orbits, label: Orbit-CS for eps=0.01, eps: 0.01}

# Each option alone, and together, in the setting of Fig. 10.
options:
  n: 32
  m: 20
  sparsity: 3
  matrix_seed: 78
  rate: 20
  max_train_samples: 250000
  profile: true
  x: eps
  values: [0.01]
  curves:
    - {scheme: COMSVQ-CS, label: the paper}
    - {scheme: COMSVQ-CS, label: MMSE, options: *mmse}
    - {scheme: COMSVQ-CS, label: calibrate, options: {calibrate: true}}
    - {scheme: COMSVQ-CS, label: sample, options: {init: sample}}
    - {scheme: COMSVQ-CS, label: anneal, options: {init: anneal}}
    - {scheme: COMSVQ-CS, label: beam 8, options: {beam: 8}}
    - {scheme: COMSVQ-CS, label: refine 10, options: {refine: 10}}
    - {scheme: COMSVQ-CS, label: beam 8 + refine 10, options: {beam: 8, refine: 10}}
    - {scheme: COMSVQ-CS, label: stages of 12+8 bits, rate: [12, 8]}
    - Orbit-CS
    - *orbits
