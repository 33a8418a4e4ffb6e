#!/bin/bash
#SBATCH --job-name=closeout-sweep
#SBATCH --requeue
#SBATCH --output=closeout-%A_%a.log
#SBATCH --open-mode=append
#
# One shard of a sweep for each task of a job array. A task that is killed and requeued resumes where it stopped.
#
#   sbatch --array=0-7 slurm/sweep.sbatch 8 MODEL FOLDER --size 2 [other options of sweep]
#
# The number of shards is an argument, and not the array's size, so that --array=5 can run one of them again.
# FOLDER must be on a file system that every node shares. CLOSEOUT names the command, if it is not on the PATH.
set -euo pipefail

shards=${1:?give the number of shards, the model and the folder}
model=${2:?give the model}
folder=${3:?give the folder for the shards}
shift 3

# A task uses the cores that it was given, unless --threads says otherwise.
threads=(--threads "${SLURM_CPUS_PER_TASK:-1}")
for option in "$@"; do
  case $option in --threads | --threads[=:]*) threads=() ;; esac
done

exec "${CLOSEOUT:-closeout}" sweep "$model" --out "$folder" \
  --shard "${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array}/$shards" \
  ${threads[@]+"${threads[@]}"} "$@"
