# snakemake reproduce --profile profiles/slurm
# Each job's memory and time limit come from pipeline/jobs.py, which is fitted to measurements.
executor: slurm
jobs: 200
latency-wait: 60
default-resources:
  mem_mb: 1500
  runtime: 10
  # slurm_account: your-account
  # slurm_partition: your-partition
set-threads:
  long_points: 2
