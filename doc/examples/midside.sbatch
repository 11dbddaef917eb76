#!/usr/bin/env bash
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=32
#SBATCH --time=02:00:00
# A signal ten minutes before the end lets the run finish its cycle and write its report.
#SBATCH --signal=USR1@600

# sbatch midside.sbatch problem.prm; submit it again to go on where the last job ended.
set -euo pipefail

resume=()
if [[ -d results/checkpoint ]]; then
  resume=(--resume)
fi

srun midside "$1" "${resume[@]}" \
  --set Output/Directory=results \
  --set Output/Checkpoint=true \
  --set "Refinement/Maximum unknowns=2e8" \
  --set "Refinement/Maximum seconds=6600"
