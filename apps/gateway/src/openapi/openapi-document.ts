import { CommonParameters } from '../http/common-parameters';
import type { DeclaredRoute } from '../http/router';
import type { Shape } from '../http/shape';
import { schemaOf } from '../http/shape-schema';

const PATH_PARAMETER = /\{(\w+)\}/g;

const ERROR = {
  description: 'A refusal or a failure',
  content: {
    'application/json': {
      schema: {
        type: 'object',
        properties: {
          error: { type: 'object', properties: { type: { type: 'string' }, reason: { type: 'string' } } },
          status: { type: 'integer' },
        },
      },
    },
  },
};

/** OpenAPI 3.1 for the declared routes. It has what they take; what they answer is not declared. */
export function openApiDocument(routes: DeclaredRoute[], version: string): object {
  const common = queryParametersOf(CommonParameters);
  const shared = common.map(({ name }) => ({ $ref: `#/components/parameters/${name}` }));
  const paths: Record<string, Record<string, object>> = {};
  // OpenAPI takes paths that differ only in the names of their parameters for one, so the first name stands.
  const spellings = new Map<string, string>();
  for (const route of routes) {
    for (const { method, path: declared } of route.paths) {
      const form = declared.replace(PATH_PARAMETER, '{}');
      const path = spellings.get(form) ?? declared;
      spellings.set(form, path);
      paths[path] ??= { parameters: [...pathParametersOf(path), ...shared] };
      paths[path][method.toLowerCase()] = { operationId: idOf(method, path), ...operationOf(route) };
    }
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Annal', version, license: { name: 'Apache 2.0', identifier: 'Apache-2.0' } },
    servers: [{ url: '/' }],
    security: [{ apiKey: [] }, {}],
    paths,
    components: {
      parameters: Object.fromEntries(common.map((parameter) => [parameter.name, parameter])),
      responses: { error: ERROR },
      securitySchemes: {
        apiKey: { type: 'http', scheme: 'bearer', description: 'Needed where keys are on' },
      },
    },
  };
}

function operationOf(route: DeclaredRoute): object {
  const group = route.controller.replace(/Controller$/, '');
  const parameters = [route.query ?? []].flat().flatMap(queryParametersOf);
  return {
    summary: `${wordsOf(group)}: ${wordsOf(route.name)}`,
    tags: [wordsOf(group)],
    'x-annal-right': route.right,
    security: route.right === 'open' ? [] : undefined,
    parameters: [...new Map(parameters.map((parameter) => [parameter.name, parameter])).values()],
    requestBody: route.body && { required: route.bodyRequired, content: contentOf(route.body) },
    responses: { '2XX': { description: 'Done' }, '4XX': { $ref: '#/components/responses/error' } },
  };
}

/** Such as `get_by_index_doc_by_id`. */
function idOf(method: string, path: string): string {
  const words = `${method}${path.replace(PATH_PARAMETER, 'by_$1')}`.toLowerCase().match(/[a-z\d]+/g)!;
  return words.join('_');
}

function wordsOf(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z]/g, ' $&').toLowerCase();
}

function pathParametersOf(path: string): object[] {
  const names = [...path.matchAll(PATH_PARAMETER)].map(([, name]) => name);
  return names.map((name) => ({ name, in: 'path', required: true, schema: { type: 'string' } }));
}

function queryParametersOf(shape: Shape): { name: string }[] {
  const { properties, required } = schemaOf(shape);
  return Object.entries(properties).map(([name, schema]) => {
    return { name, in: 'query', required: required.includes(name) || undefined, explode: false, schema };
  });
}

/** A body of text is a document whose spelling is kept, or lines of NDJSON. */
function contentOf(body: NonNullable<DeclaredRoute['body']>): object {
  const json = {
    'application/json': { schema: typeof body === 'string' ? { type: 'object' } : schemaOf(body) },
  };
  return body === 'text' ? { ...json, 'application/x-ndjson': { schema: { type: 'string' } } } : json;
}
