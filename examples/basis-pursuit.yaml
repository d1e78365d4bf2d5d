# Fig. 9 with one more curve, into build/quick-custom/:
#   snakemake fig9 --configfile examples/basis-pursuit.yaml
preset: quick
sweeps:
  fig9:
    extra_curves:
      - {builder: "examples/basis_pursuit.py:build", label: COMSVQ-CS + basis pursuit}
