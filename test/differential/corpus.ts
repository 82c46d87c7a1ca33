import type { Dice } from './dice';

const WORDS = (
  'the river stone stones storm store light night bright harbour harbor of boat boats coat salt old town ' +
  'tower lantern running runs café Nord winter window wind mill tide ferry sea wall'
).split(' ');
const TAGS = [
  'red',
  'reed',
  'green',
  'grey',
  'blue',
  'blue-green',
  'Amber',
  'amber',
  'a1',
  'a12',
  'a007',
  'ünï',
];

export const SETTINGS = {
  analysis: {
    filter: { coastal: { type: 'synonym_graph', synonyms: ['harbour, harbor', 'ferry, river boat'] } },
    analyzer: { coastal: { tokenizer: 'standard', filter: ['lowercase', 'coastal'] } },
    normalizer: { folded: { type: 'custom', filter: ['lowercase', 'asciifolding'] } },
  },
};

export const MAPPINGS = {
  properties: {
    serial: { type: 'integer' },
    title: { type: 'text', fields: { english: { type: 'text', analyzer: 'english' } } },
    body: { type: 'text' },
    note: { type: 'text', norms: false },
    tag: { type: 'keyword', fields: { folded: { type: 'keyword', normalizer: 'folded' } } },
    colour: { type: 'keyword' },
    count: { type: 'long' },
    rank: { type: 'short' },
    price: { type: 'double' },
    ratio: { type: 'float' },
    fee: { type: 'scaled_float', scaling_factor: 100 },
    open: { type: 'boolean' },
    seen: { type: 'date' },
    made: { type: 'date' },
    host: { type: 'ip' },
    headline: { type: 'alias', path: 'title' },
    owner: { properties: { name: { type: 'keyword' }, age: { type: 'integer' } } },
    reviews: {
      type: 'nested',
      properties: {
        text: { type: 'text' },
        stars: { type: 'integer' },
        votes: { type: 'nested', properties: { by: { type: 'keyword' } } },
      },
    },
  },
};

/** Random values of the kinds that the documents hold. */
export class Values {
  constructor(private readonly dice: Dice) {}

  word = () => this.dice.skewed(WORDS);
  text = (min = 1, max = 3) => this.dice.some(min, max, this.word).join(' ');
  tag = () => this.dice.skewed(TAGS);
  count = () => this.dice.integer(-5, 40);
  price = () => this.dice.integer(0, 400) / 4;
  ratio = () => this.dice.integer(0, 20) / 10;
  host = () =>
    this.dice.chance(0.2)
      ? `2001:db8::${this.dice.integer(1, 5)}`
      : `10.0.${this.dice.integer(0, 3)}.${this.dice.integer(1, 5)}`;
  date = () => new Date(Date.UTC(2024, 0, 1) + this.dice.integer(0, 200 * 24) * 3_600_000).toISOString();
}

/** A document's id with its new source, or with none for a delete. */
export interface Write {
  id: string;
  source?: object;
}

/** Writes to a few ids, so that many are updates, with a delete now and then. */
export function generateWrites(dice: Dice, count: number, idCount: number): Write[] {
  return Array.from({ length: count }, (_, serial) => ({
    id: `d${dice.integer(1, idCount)}`,
    source: dice.chance(0.1) ? undefined : generateSource(dice, serial),
  }));
}

function generateSource(dice: Dice, serial: number): object {
  const values = new Values(dice);
  const sparse = <T>(make: () => T) => (dice.chance(0.15) ? undefined : make());
  const several = <T>(make: () => T) => sparse(() => (dice.chance(0.3) ? dice.some(0, 3, make) : make()));
  const review = () => ({
    text: values.text(1, 6),
    stars: dice.integer(1, 5),
    votes: dice.some(0, 2, () => ({ by: values.tag() })),
  });
  return {
    serial,
    title: sparse(() => values.text(1, 6)),
    body: several(() => values.text(3, 70)),
    note: sparse(() => values.text(0, 8)),
    tag: several(values.tag),
    colour: sparse(values.tag),
    count: several(values.count),
    rank: dice.integer(1, 3),
    price: sparse(values.price),
    ratio: sparse(values.ratio),
    fee: sparse(values.ratio),
    open: sparse(() => dice.chance(0.3)),
    seen: several(values.date),
    made: sparse(values.date),
    host: sparse(values.host),
    owner: sparse(() => ({ name: values.tag(), age: sparse(values.count) })),
    reviews: dice.some(0, 3, review),
  };
}
