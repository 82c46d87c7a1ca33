import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROUTE_TABLE } from './route-table';
import type { Data } from './suite';

interface Route {
  methods: string[];
  /** With parts such as `{index}`. */
  path: string;
}

const PART = /\{(\w+)\}/g;

/** Turns the name of an API and its arguments into a method and an address. */
export class Routes {
  private readonly byApi = new Map<string, Route[]>();

  /** The specifications in an `api` folder beside the suite take the place of the built-in table's entries. */
  constructor(suiteDirectory: string) {
    for (const [api, entry] of Object.entries(ROUTE_TABLE))
      this.byApi.set(api, entry.split(', ').flatMap(expand));
    const folder = join(suiteDirectory, '..', 'api');
    const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.json')) : [];
    for (const file of files) {
      for (const [api, specification] of Object.entries<Data>(
        JSON.parse(readFileSync(join(folder, file), 'utf8')),
      )) {
        if (specification.url?.paths) this.byApi.set(api, specification.url.paths);
      }
    }
  }

  /** Takes the path that uses the most arguments. The others go in the query string. */
  address(api: string, args: Map<string, string>, hasBody: boolean): { method: string; target: string } {
    const routes = this.byApi.get(api);
    if (!routes) throw new Error(`no route is known for [${api}]`);
    const usable = routes.filter((route) => partsOf(route).every((part) => args.get(part)));
    const [route] = usable.sort((a, b) => partsOf(b).length - partsOf(a).length);
    if (!route) throw new Error(`[${api}] lacks an argument that its path needs`);

    const path = route.path.replace(PART, (_, part) =>
      encodeURIComponent(args.get(part)!).replaceAll('%2C', ','),
    );
    const isPathPart = (name: string) => (args.get(name) ? [route] : routes).flatMap(partsOf).includes(name);
    const query = [...args]
      .filter(([name]) => !isPathPart(name))
      .map((pair) => pair.map(encodeURIComponent).join('='));
    const method = hasBody && route.methods[0] === 'GET' ? route.methods.at(-1)! : route.methods[0];
    return { method, target: query.length > 0 ? `${path}?${query.join('&')}` : path };
  }
}

function partsOf({ path }: Route): string[] {
  return Array.from(path.matchAll(PART), ([, name]) => name);
}

function expand(entry: string): Route[] {
  const optional = /\/\{(\w+)\?\}/;
  if (optional.test(entry))
    return [entry.replace(optional, '/{$1}'), entry.replace(optional, '')].flatMap(expand);
  const [methods, path] = entry.split(' ');
  return [{ methods: methods.split('|'), path }];
}
