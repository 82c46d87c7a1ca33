import type { FastifyRequest } from 'fastify';
import { illegalArgument } from '#errors';
import { suggest } from '#notation';
import { CommonParameters } from './common-parameters';
import { bindKnown, fieldsOf, type Place, type Shape } from './shape';

type Parameters = Record<string, string>;

const IN_QUERY: Place = { noun: 'parameter', prefix: '', errorType: 'illegal_argument_exception' };

/** The parameters as they were sent. Of a repeated one, the last value holds. */
export function parametersOf(request: FastifyRequest): Parameters {
  const parameters = (request.query ?? {}) as Record<string, string | string[]>;
  for (const [name, value] of Object.entries(parameters)) {
    if (Array.isArray(value)) parameters[name] = value[value.length - 1];
  }
  return parameters as Parameters;
}

export function bindCommonParameters(parameters: Parameters): CommonParameters {
  return bindKnown(CommonParameters, parameters, IN_QUERY);
}

/** Reads a route's own parameters, and refuses those that are neither its own nor common. */
export function bindParameters(shapes: Shape[], parameters: Parameters, url: string): object {
  const known = [CommonParameters, ...shapes].map(fieldsOf);
  const unknown = Object.keys(parameters).filter((name) => !known.some((fields) => fields.has(name)));
  if (unknown.length > 0) {
    const names = known.flatMap((fields) => [...fields.keys()]);
    const listed = unknown.map((name) => `[${name}]${suggest(name, names)}`).join(', ');
    const noun = unknown.length === 1 ? 'parameter' : 'parameters';
    throw illegalArgument(`request [${url.split('?')[0]}] contains unrecognized ${noun}: ${listed}`);
  }
  const parts = shapes.map((shape) => bindKnown(shape, parameters, IN_QUERY));
  return parts.length === 1 ? parts[0] : Object.assign({}, ...parts);
}
