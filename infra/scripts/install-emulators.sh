#!/usr/bin/env bash
# Installs the emulators of S3, Azure and Google Cloud Storage into a directory, for TEST_EMULATORS to name.
set -euo pipefail
directory=${1:?usage: install-emulators.sh DIRECTORY}

python3 -m venv "$directory/python"
"$directory/python/bin/pip" install --quiet --disable-pip-version-check \
  'moto[s3]==5.2.7' flask flask-cors gcp-storage-emulator==2026.7.19
# Its later releases need Node 22.
npm install --prefix "$directory" --ignore-scripts --no-audit --no-fund --loglevel=error azurite@3.35.0
