import type { Browser, Page } from 'playwright-core';
import { type Annal, createKey, eventually, startAnnal } from '../harness';
import { browserPath, startBrowser } from './browser';

if (!browserPath) {
  process.stderr.write("The console's test is skipped: put chromium on PATH, or name it in TEST_CHROMIUM.\n");
}

const MARKUP = '<img src=x onerror=alert(1)>';
const ODD_ID = 'a/b ?#&%é';

(browserPath ? describe : describe.skip)('the console', () => {
  const mishaps: string[] = [];
  let annal: Annal;
  let browser: Browser;
  let page: Page;
  let firstAt: string;

  const open = (address: string) => page.goto(`${annal.url}/_console#/${address}`);
  const see = (text: string | RegExp) => page.getByText(text).first().waitFor();
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const rows = (table: string) =>
    page.getByRole('table', { name: table }).locator('tbody tr').allInnerTexts();
  const expectRows = (table: string, ...patterns: RegExp[]) =>
    eventually(async () =>
      expect(await rows(table)).toEqual(patterns.map((row) => expect.stringMatching(row))),
    );

  beforeAll(async () => {
    [annal, browser] = await Promise.all([startAnnal({ repositories: true }), startBrowser()]);
    page = await browser.newPage();
    page.setDefaultTimeout(20_000);
    page.on('pageerror', (error) => mishaps.push(error.message));
    page.on('console', (line) => /Security Policy|Trusted/.test(line.text()) && mishaps.push(line.text()));
    page.on('request', (request) => request.url().startsWith(annal.url) || mishaps.push(request.url()));
  });
  afterEach(() => expect(mishaps.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser?.close(), annal?.close()]));

  it('says what to do on an empty server, under a strict policy', async () => {
    const response = await open('snapshots');
    expect(response.headers()['content-security-policy']).toContain("default-src 'none'");
    await see('There is no repository yet');
    await page.getByRole('link', { name: 'Search' }).click();
    await see('There is no index yet');
    await open('document');
    await see('The address names no document');
    await page.goBack();
  });

  it('shows text as text and numbers as they were written', async () => {
    const source = `{"note":"${MARKUP} ferry","serial":9007199254740993,"fee":1.10,"state":"booked"}`;
    firstAt = (await annal.put('/trips/_doc/1', source, { 'x-annal-actor': 'desk' })).body._recorded_at;
    await annal.post('/trips/_update/1', { doc: { state: 'sailed' } }, { 'x-annal-reason': MARKUP });
    await annal.put(`/trips/_doc/${encodeURIComponent(ODD_ID)}?routing=north`, { note: 'barge' });
    await page.reload();
    await expectRows('Results', /barge/, /onerror=alert\(1\)> ferry\s+9007199254740993\s+1\.10\s+sailed/);
    expect(await page.locator('main img').count()).toBe(0);
  });

  it('searches by keyboard, and keeps the query and the time in the address', async () => {
    await page.keyboard.press('/');
    await page.keyboard.type('ferry\n');
    await expectRows('Results', /sailed/);
    expect(await page.locator('mark').allInnerTexts()).toEqual(['ferry']);

    await page.getByRole('slider').press('Home');
    await see('No document matched at that time');
    await button('Next change ›').press('Enter');
    await expectRows('Results', /booked/);
    expect(page.url()).toContain(`q=ferry&at=${firstAt}`);
    await page.reload();
    await expectRows('Results', /booked/);
  });

  it('comes back to the present when the slider is dragged to its end', async () => {
    const { x, y, width } = await page.getByRole('slider').boundingBox();
    await page.mouse.move(x + 10, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + width, y + 20, { steps: 4 });
    await page.mouse.up();
    await expectRows('Results', /sailed/);
    expect(page.url()).not.toContain('at=');
  });

  it("gives the server's reason for a bad query", async () => {
    await open('search?index=trips&q=note:(');
    expect(await page.getByRole('alert').innerText()).toMatch(/character 7.*query_shard_exception/s);
  });

  it('compares versions, and reverts only after a confirmation', async () => {
    await open('document?index=trips&id=1');
    await see('by desk');
    expect(await page.locator('.diff mark').allInnerTexts()).toEqual(['booked', 'sailed']);
    await button('Revert to version 1…').click();
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect((await annal.get('/trips/_doc/1')).body._version).toBe(2);

    await button('Revert to version 1…').click();
    await page.keyboard.type('Sturm über See\n');
    await see('3 versions');
    const { text } = await annal.get('/trips/_doc/1/_history?order=desc&size=1');
    expect(text).toMatch(/"_op":"revert".*"Sturm über See".*9007199254740993,"fee":1\.10,"state":"booked"/);
    await button('Compare with version 1').click();
    await see('The two have the same content');
  });

  it('does not revert over a change that it has not shown', async () => {
    await open('document?index=trips&id=1&to=1');
    await button('Revert to version 2…').click();
    await annal.post('/trips/_update/1', { doc: { state: 'moored' } });
    await button('Revert').click();
    await see('version_conflict_engine_exception');
    await button('Cancel').click();
    await see('4 versions');
  });

  it('follows the audit trail, filters it and verifies it', async () => {
    await open('audit?index=trips');
    await see('5 changes');
    await annal.delete(`/trips/_doc/${encodeURIComponent(ODD_ID)}?routing=north`, undefined, {
      'x-annal-actor': 'purser',
    });
    await see('6 changes');
    await page.getByLabel('Actor').fill('purser');
    await page.keyboard.press('Enter');
    await expectRows('Changes', /delete.*purser/s);
    await button('Verify').click();
    await see('Verified 6 events');
  });

  it('undeletes a document with an awkward id and a routing', async () => {
    await page.getByRole('link', { name: ODD_ID }).click();
    await button('Revert to version 1…').click();
    await button('Revert').click();
    await see('3 versions');
    const { body } = await annal.get(`/trips/_doc/${encodeURIComponent(ODD_ID)}?routing=north`);
    expect(body._source).toEqual({ note: 'barge' });
  });

  it('lists indices by tier, snapshots and nodes', async () => {
    await annal.put('/_ilm/policy/keep', {
      policy: { phases: { delete: { min_age: '90d', actions: { delete: {} } } } },
    });
    const settings = { 'routing.allocation.include._tier_preference': 'data_warm', 'lifecycle.name': 'keep' };
    await annal.put('/wrecks', { settings });
    await annal.put('/_snapshot/vault', { type: 'fs', settings: { location: 'vault' } });
    await annal.put('/_snapshot/vault/monday?wait_for_completion=true', { indices: 'trips' });

    await open('indices');
    await expectRows('The warm tier', /wrecks.*keep.*delete at \d{4}-/s);
    await expectRows('The content tier', /trips.*\s2\s+7\s.*No policy/s);
    await open('snapshots');
    await expectRows('vault', /monday\s+success\s+1 of 1 shards/);
    await open('nodes');
    await expectRows('Nodes', /annal.*current/s);
  });

  it('lists a generation, and goes on when its history has been deleted', async () => {
    await annal.post('/trips/_history/_rollover');
    await open('indices');
    await see('history generation 1');
    expect((await annal.delete('/.history-trips-000001')).status).toBe(200);
    await open(`search?index=trips&at=${firstAt}`);
    await see('history_expired_exception');
    await button('Now').click();
    await expectRows('Results', /barge/, /moored/);
    await open('document?index=trips&id=1');
    await see('"moored"');
    await see('have been deleted');
    await open('audit?index=trips');
    await see('have been deleted');
  });

  it("follows the system's theme unless told otherwise", async () => {
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const light = await background();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toBe(light);
    await page.getByLabel('Theme').selectOption('light');
    await eventually(async () => expect(await background()).toBe(light));
  });

  it('asks for a key where keys are on', async () => {
    const key = await createKey(['--data', annal.directory], 'reader', { history: 'trips' });
    await eventually(async () => expect((await annal.get('/')).status).toBe(401));
    await open('search');
    await page.getByLabel('API key').fill('wrong');
    await button('Continue').click();
    await see('That key is not known');
    await page.getByLabel('API key').fill(key);
    await button('Continue').click();
    await expectRows('Results', /barge/, /moored/);
    await button('Forget key').click();
    await see('This server needs an API key');
  });
});
