import { SetMetadata } from '@nestjs/common';
import type { Right } from '#metadata';
import type { Shape } from './shape';

export const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'DELETE'] as const;
export type Method = (typeof METHODS)[number];

export interface RouteOptions {
  /** What a key must be allowed to do; of a list, all. `any` takes every key, and `open` needs none. */
  right: Right | readonly [Right, ...Right[]] | 'any' | 'open';
  /**
   * Whether the right is needed on the `indices` that the request resolves through the metadata, or on the whole
   * `cluster`, which takes the pattern `*`. Default: `indices` if one of the paths has `{index}`, else `cluster`.
   */
  scope?: 'indices' | 'cluster';
  /** The query parameters beside the common ones. With several classes, the handler gets all their fields. */
  query?: Shape | Shape[];
  /**
   * A class, `json` for any object, or `text` for the decoded text. Default: a body is refused. An absent body
   * counts as `{}`, or as empty text.
   */
  body?: Shape | 'json' | 'text';
  bodyRequired?: boolean;
  /** The type of the error for a body that does not fit its class. Default: `x_content_parse_exception`. */
  bodyErrorType?: string;
}

export interface RouteDeclaration extends RouteOptions {
  paths: { method: Method; path: string }[];
}

export interface RouteAccess {
  needs: readonly Right[];
  scope: NonNullable<RouteOptions['scope']>;
}

/** Undefined for an open route. */
export function accessOf({ right, scope, paths }: RouteDeclaration): RouteAccess | undefined {
  if (right === 'open') return undefined;
  return {
    needs: right === 'any' ? [] : [right].flat(),
    scope: scope ?? (paths.some(({ path }) => path.includes('{index}')) ? 'indices' : 'cluster'),
  };
}

export const ROUTE = Symbol('route');

/**
 * Serves a method of a `@Controller()` at routes such as `GET|POST /{index}/_search`. The method takes a
 * `RestRequest`, and returns a `Reply`, or a value that is sent as JSON with status 200.
 */
export function Route(routes: string | string[], options: RouteOptions): MethodDecorator {
  const paths = [routes].flat().flatMap((route) => {
    const [methods, path] = route.split(' ');
    return methods.split('|').map((method) => ({ method: method as Method, path }));
  });
  return SetMetadata<symbol, RouteDeclaration>(ROUTE, { ...options, paths });
}
