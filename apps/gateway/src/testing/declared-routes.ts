import { MetadataScanner } from '@nestjs/core';
import { GatewayModule } from '../gateway.module';
import { accessOf, ROUTE } from '../http/route';

function controllersOf(module: object): { prototype: Record<string, object> }[] {
  const imported = Reflect.getMetadata('imports', module) ?? [];
  return [...(Reflect.getMetadata('controllers', module) ?? []), ...imported.flatMap(controllersOf)];
}

/** Each method and path that the gateway serves, with its declaration. */
export function declaredRoutes() {
  return [...new Set(controllersOf(GatewayModule))].flatMap(({ prototype }) =>
    new MetadataScanner().getAllMethodNames(prototype).flatMap((name) => {
      const declaration = Reflect.getMetadata(ROUTE, prototype[name]);
      if (!declaration) return [];
      return declaration.paths.map((path: object) => ({
        ...path,
        right: declaration.right,
        ...accessOf(declaration),
      }));
    }),
  );
}
