#!/usr/bin/env bash
# Installs the last commit outside the checkout, from `npm pack` and from a git URL, and uses it as an application would.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
export npm_config_prefer_offline=true
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

try() {
  local name=$1
  shift
  mkdir "$scratch/$name"
  cd "$scratch/$name"
  echo '{"private": true}' >package.json
  npm install --no-audit --no-fund --loglevel=error "$@" @types/node@20
  cp "$checkout/test/package/consumer.ts" .
  "$checkout/node_modules/.bin/tsc" --strict --module node20 --types node consumer.ts
  node consumer.js
  echo "The package works when it is installed from $name."
}

git clone --quiet "$checkout" "$scratch/clone"
(cd "$scratch/clone" && npm pack --silent --pack-destination "$scratch")
try tarball --ignore-scripts "$scratch"/annal-*.tgz
try git "git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)"
