const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

/** How far back the history begins. */
export const SAMPLE_SPAN_MS = 14 * DAY_MS;

const TICKET_COUNT = 48;
/** When a faulty job closes every open ticket, and when that is undone. */
const MISHAP_MS = 9 * DAY_MS;
const REPAIR_MS = MISHAP_MS + 20 * HOUR_MS;

const STATIONS = [
  'Old Harbour',
  'Mill Lane',
  'Observatory',
  'Fish Market',
  'North Bridge',
  'Tram Depot',
  'Lido',
];
/** A fault, and what mended it. */
const FAULTS = [
  ['Rear brake squeals downhill', 'pads replaced'],
  ['Dock will not release the bike', 'latch cleaned and oiled'],
  ['Chain slips in second gear', 'chain shortened'],
  ['Front light flickers', 'dynamo lead soldered'],
  ['Card reader freezes in the rain', 'seal replaced'],
  ['Saddle sinks while riding', 'clamp tightened'],
  ['Front brake lever is loose', 'cable adjusted'],
  ['Flat tyre, glass on the ramp', 'tube replaced, ramp swept'],
  ['Basket rattles on cobbles', 'bolt replaced'],
  ['Bell is missing', 'new bell fitted'],
  ['Solar panel is covered in leaves', 'panel washed'],
];

export const SAMPLE_MAPPINGS = {
  properties: {
    title: { type: 'text' },
    status: { type: 'keyword' },
    priority: { type: 'keyword' },
    station: { type: 'keyword' },
    bike: { type: 'integer' },
    repair: { properties: { work: { type: 'text' }, minutes: { type: 'integer' } } },
  },
};

/** A request, and the milliseconds into the history at which it is made. */
export interface SampleStep {
  at: number;
  path: string;
  body: object;
  actor: string;
  reason: string;
}

/** Spreads the tickets unevenly over a range, the same way each time. */
function scatter(ticket: number, range: number): number {
  return Math.floor(((ticket * ticket * 0.618) % 1) * range);
}

function lifeOf(ticket: number): SampleStep[] {
  const [title, work] = FAULTS[(ticket - 1) % FAULTS.length];
  const station = STATIONS[ticket % STATIONS.length];
  const opened = ticket * 6.5 * HOUR_MS + scatter(ticket, 6 * HOUR_MS);
  const change = (afterMs: number, doc: object, actor: string, reason: string): SampleStep => {
    return { at: opened + afterMs, path: `/tickets/_update/${ticket}`, body: { doc }, actor, reason };
  };
  const body = { title, status: 'open', priority: 'normal', station, bike: 100 + scatter(ticket, 800) };
  const takenUp = 5 * HOUR_MS + scatter(ticket, 2 * DAY_MS);
  const repair = { work, minutes: 10 + scatter(ticket, 50) };
  const steps = [
    { at: opened, path: `/tickets/_doc/${ticket}`, body, actor: 'front-desk', reason: 'reported by a rider' },
    change(takenUp, { status: 'in repair' }, 'workshop', `collected from ${station}`),
  ];
  if (title.includes('brake'))
    steps.push(change(HOUR_MS, { priority: 'urgent' }, 'triage', 'brakes come first'));
  const awaitsParts = ticket % 4 === 3;
  if (!awaitsParts) steps.push(change(takenUp + DAY_MS, { status: 'closed', repair }, 'workshop', work));
  return steps;
}

function mishapOf(ticket: number, life: SampleStep[], startMs: number): SampleStep[] {
  const isWaiting = ticket % 4 === 3 && life.every(({ at }) => at < MISHAP_MS);
  if (!isWaiting) return [];
  const doc = { status: 'closed', priority: 'low' };
  const before = { as_of: new Date(startMs + MISHAP_MS).toISOString() };
  return [
    {
      at: MISHAP_MS + ticket * 1000,
      path: `/tickets/_update/${ticket}`,
      body: { doc },
      actor: 'night-job',
      reason: 'closing stale tickets',
    },
    {
      at: REPAIR_MS + ticket * 1000,
      path: `/tickets/_doc/${ticket}/_revert`,
      body: before,
      actor: 'front-desk',
      reason: 'closed by mistake, still waiting for parts',
    },
  ];
}

/** Two weeks at the repair desk of a made-up bicycle hire, in order. `startMs` is in epoch milliseconds. */
export function sampleSteps(startMs: number): SampleStep[] {
  const tickets = Array.from({ length: TICKET_COUNT }, (_, at) => at + 1);
  return tickets
    .flatMap((ticket) => [...lifeOf(ticket), ...mishapOf(ticket, lifeOf(ticket), startMs)])
    .filter(({ at }) => at < SAMPLE_SPAN_MS - HOUR_MS)
    .sort((a, b) => a.at - b.at);
}
