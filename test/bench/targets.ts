/** How many times better than two OpenSearch indices Annal aims to be, by measure. Each read's aim is 1. */
export const TARGETS: Record<string, number> = {
  'Load until searchable': 2.5,
  'Disk when fully merged': 1,
  'One write, durable': 1,
  'One write, durable and searchable': 5,
  '16 clients writing single documents': 3,
  'One-word search under load, 99th percentile': 1,
  'Peak memory, all processes': 2.5,
  'Restart to first answer': 3,
  'Reads, by geometric mean': 1.5,
};
