import type { FunctionComponent } from 'preact';
import { useEffect } from 'preact/hooks';
import { linkTo, useAddress, type ViewProps } from './address';
import { AuditView } from './audit/audit-view';
import { IndicesView } from './cluster/indices-view';
import { NodesView } from './cluster/nodes-view';
import { SnapshotsView } from './cluster/snapshots-view';
import { DocumentView } from './document/document-view';
import { KeyPrompt } from './key-prompt';
import { Empty } from './parts/states';
import { SearchView } from './search/search-view';
import { setKey, useKey } from './server/api-key';
import { ThemeSwitch } from './theme-switch';

const VIEWS = new Map<string, { title: string; View: FunctionComponent<ViewProps> }>([
  ['search', { title: 'Search', View: SearchView }],
  ['document', { title: 'Document', View: DocumentView }],
  ['audit', { title: 'Audit trail', View: AuditView }],
  ['indices', { title: 'Indices', View: IndicesView }],
  ['snapshots', { title: 'Snapshots', View: SnapshotsView }],
  ['nodes', { title: 'Nodes', View: NodesView }],
]);
const TABS = [...VIEWS].filter(([name]) => name !== 'document');

function NoSuchView() {
  return <Empty title="There is no such page">Choose one from the bar above.</Empty>;
}

export function Shell() {
  const { view, parameters } = useAddress();
  const { key, isWanted } = useKey();
  const { title, View } = VIEWS.get(view) ?? { title: 'Not found', View: NoSuchView };
  useEffect(() => {
    document.title = `${title} · Annal`;
  }, [title]);

  return (
    <>
      <header class="bar">
        <a class="brand" href={linkTo('search')}>
          <img src="/_console/icon.svg" alt="" width={26} height={26} />
          Annal
        </a>
        <nav aria-label="Views">
          {TABS.map(([name, tab]) => (
            <a href={linkTo(name, { index: parameters.index })} aria-current={name === view && 'page'}>
              {tab.title}
            </a>
          ))}
        </nav>
        {key && <button onClick={() => setKey(undefined)}>Forget key</button>}
        <ThemeSwitch />
      </header>
      <main>
        {isWanted ? <KeyPrompt wasRefused={Boolean(key)} /> : <View key={key} parameters={parameters} />}
      </main>
    </>
  );
}
