# The paper's experiments. Its plots' x values are not in its text, so the lists are ours.
fig4:
  title: "Fig. 4: N=2, K=1, perfect recovery"
  n: 2
  m: 2
  sparsity: 1
  max_samples: 200000
  x: rate
  values: [1, 2, 3, 4, 5, 6, 7, 8]
  curves:
    - {scheme: COVQ-CS, label: "COVQ-CS, eps=0"}
    - {scheme: COVQ-CS, label: "COVQ-CS, eps=0.02", eps: 0.02}
    - {scheme: bound (14), label: "bound (14), eps=0"}
    - {scheme: bound (14), label: "bound (14), eps=0.02", eps: 0.02}

fig7:
  title: "Fig. 7: N=12, K=2, R=12, clean measurements and channel"
  n: 12
  sparsity: 2
  rate: 12
  x: m
  values: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  reduced_values: [3, 4, 6, 9, 12]
  curves:
    - COVQ-CS
    - COMSVQ-CS
    - NNC-CS
    - MSNNC-CS
    - SSC
    - {scheme: BPDQ, test_share: 0.02}
    - bound (14)

fig8:
  title: "Fig. 8: N=32, K=3, M=20, noise variance 0.005, clean channel"
  n: 32
  m: 20
  sparsity: 3
  noise_var: 0.005
  matrix_seed: 78  # of seeds 0 to 999, the coherence closest to the paper's 0.5755
  x: rate
  values: [14, 16, 18, 20, 22, 24, 26, 28, 30]
  reduced_values: [14, 16, 20, 24]
  curves:
    - COMSVQ-CS
    - MSNNC-CS
    - SSC
    - {scheme: BPDQ, test_share: 0.01}
    - OMP floor
    - bound (13)

fig9:
  title: "Fig. 9: N=12, K=2, M=9, R=15, clean measurements"
  n: 12
  m: 9
  sparsity: 2
  rate: 15
  x: eps
  values: [0, 0.001, 0.005, 0.01, 0.02, 0.03, 0.04, 0.05]
  reduced_values: [0, 0.01, 0.05]
  curves:
    - COVQ-CS
    - COMSVQ-CS
    - SSC
    - SSC-BCH
    - {scheme: BPDQ-BCH, test_share: 0.02}
    - bound (14)

fig10:
  title: "Fig. 10: N=32, K=3, M=20, R=20, clean measurements"
  n: 32
  m: 20
  sparsity: 3
  matrix_seed: 78
  rate: 20
  x: eps
  values: [0, 0.001, 0.005, 0.01, 0.02, 0.03, 0.04, 0.05]
  reduced_values: [0, 0.01, 0.05]
  curves: [COMSVQ-CS, MSNNC-CS, SSC, SSC-coded, bound (14)]
