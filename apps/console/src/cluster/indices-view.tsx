import { linkTo } from '../address';
import { Badge, formatBytes, formatCount, Moment } from '../parts/figures';
import { Empty, Loaded } from '../parts/states';
import { type Column, Table } from '../parts/table';
import { REFRESH_MS, useLoad } from '../server/use-load';
import { type Lifecycle, type SurveyedIndex, surveyIndices } from './index-survey';

const TIERS = ['content', 'hot', 'warm', 'cold', 'frozen'];

function Name({ name, generation }: SurveyedIndex) {
  if (!generation)
    return (
      <a class="id" href={linkTo('search', { index: name })}>
        {name}
      </a>
    );
  return (
    <span title={name}>
      <a class="id" href={linkTo('audit', { index: generation.of })}>
        {generation.of}
      </a>{' '}
      <span class="badge">history generation {generation.number}</span>
    </span>
  );
}

function NextStep({ policy, action, step, step_info: info, next_phase: next }: Lifecycle) {
  if (!policy) return <span class="faint">No policy</span>;
  if (step === 'ERROR')
    return (
      <>
        <Badge word="failed" /> {info?.reason}
      </>
    );
  if (action !== 'complete')
    return (
      <>
        {action}
        <span class="faint">: {info?.message ?? step}</span>
      </>
    );
  if (!next) return <span class="faint">The policy is complete</span>;
  return (
    <>
      {next.phase}{' '}
      <span class="faint">
        {next.due_millis ? (
          <>
            at <Moment at={next.due_millis} />
          </>
        ) : (
          `after ${next.min_age}`
        )}
      </span>
    </>
  );
}

const COLUMNS: Column<SurveyedIndex>[] = [
  { title: 'Index', cell: (index) => <Name {...index} /> },
  { title: 'Health', cell: ({ health }) => <Badge word={health} /> },
  { title: 'Shards × copies', kind: 'number', cell: ({ shards }) => shards },
  { title: 'Documents', kind: 'number', cell: ({ documents }) => documents && formatCount(documents) },
  { title: 'Versions', kind: 'number', cell: ({ versions }) => versions && formatCount(versions) },
  { title: 'Size', kind: 'number', cell: ({ bytes }) => formatBytes(bytes) },
  { title: 'Policy', cell: ({ lifecycle: { policy, phase } }) => policy && `${policy} (${phase})` },
  { title: 'Next step', kind: 'prose', cell: ({ lifecycle }) => <NextStep {...lifecycle} /> },
];

const sizeOf = (indices: SurveyedIndex[]): number => indices.reduce((sum, { bytes }) => sum + bytes, 0);

function Tiers({ indices }: { indices: SurveyedIndex[] }) {
  const tiers = TIERS.map((tier) => ({ tier, members: indices.filter((index) => index.tier === tier) }));
  const used = tiers.filter(({ members }) => members.length > 0);
  return (
    <>
      <div class="tiles">
        {tiers.map(({ tier, members }) => (
          <div class="card padded">
            <Badge word={tier} />
            <strong>{members.length > 0 ? formatBytes(sizeOf(members)) : '–'}</strong>
            <span class="faint">{members.length === 1 ? '1 index' : `${members.length} indices`}</span>
          </div>
        ))}
      </div>
      {used.map(({ tier, members }) => (
        <section key={tier} class="stack">
          <h2>The {tier} tier</h2>
          <Table label={`The ${tier} tier`} columns={COLUMNS} rows={members} keyOf={({ name }) => name} />
        </section>
      ))}
    </>
  );
}

export function IndicesView() {
  const show = (indices: SurveyedIndex[]) =>
    indices.length > 0 ? (
      <Tiers indices={indices} />
    ) : (
      <Empty title="There is no index yet">The first write makes one.</Empty>
    );
  return (
    <>
      <h1>Indices</h1>
      <Loaded load={useLoad(surveyIndices, [], REFRESH_MS)}>{show}</Loaded>
    </>
  );
}
