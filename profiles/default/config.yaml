# Snakemake applies this to every run.
cores: all
rerun-incomplete: true
scheduler: greedy
# Every file is written atomically, and a lock left by a killed run would block its resumption.
nolock: true
