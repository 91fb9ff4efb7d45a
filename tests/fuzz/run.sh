#!/bin/sh
# Fuzzes the readers in a build made with -DAFSCOPE_SANITIZE=ON.
#   run.sh BUILD                      every reader for a fixed number of runs from a fixed seed
#   run.sh BUILD SECONDS [READER...]  each for that long, adding to the corpus in BUILD/fuzz
set -eu
build=$1
fuzzer=$build/fuzz_readers
if [ $# -gt 1 ]; then
  folder=$build/fuzz
  effort=-max_total_time=$2
  shift 2
else
  folder=$build/fuzz-short
  effort="-seed=1 -runs=600"
  rm -rf "$folder"
  shift
fi

for reader in ${*:-$("$fuzzer" --list)}; do
  mkdir -p "$folder/$reader"
  log=$folder/$reader.log
  # Any single allocation of 64 MB from an input of 16 kB is a header's claim taken at its word.
  if ! "$fuzzer" "--reader=$reader" "--seeds=$folder/$reader" $effort -max_len=16384 -timeout=20 \
    -malloc_limit_mb=64 "-artifact_prefix=$folder/$reader-" "$folder/$reader" >"$log" 2>&1; then
    tail -n 60 "$log"
    exit 1
  fi
  echo "$reader: $(tail -n 1 "$log")"
done
