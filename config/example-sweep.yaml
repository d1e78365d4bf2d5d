# A sweep of your own:
#   snakemake sweeps --configfile config/example-sweep.yaml
preset: quick
sweeps:
  noise:
    title: "N=16, K=2, M=8, R=14, eps=0.01"
    n: 16
    m: 8
    sparsity: 2
    rate: 14
    eps: 0.01
    x: noise_var
    values: [0, 0.01, 0.03, 0.1]
    curves:
      - COMSVQ-CS
      - {scheme: COMSVQ-CS, label: COMSVQ-CS + MMSE, options: {estimator: mmse}}
      - SSC
      - MMSE floor
