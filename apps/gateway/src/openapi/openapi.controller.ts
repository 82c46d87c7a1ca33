import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Controller } from '@nestjs/common';
import { Route } from '../http';
import { Router } from '../http/router';
import { openApiDocument } from './openapi-document';

/** From dist/apps/gateway/src/openapi, where this file runs. */
const MANIFEST = join(__dirname, '../../../../../package.json');

@Controller()
export class OpenApiController {
  private built?: object;

  constructor(private readonly router: Router) {}

  @Route('GET /_openapi.json', { right: 'any' })
  async document(): Promise<object> {
    const { version } = JSON.parse(await readFile(MANIFEST, 'utf8')) as { version: string };
    return (this.built ??= openApiDocument(this.router.routes(), version));
  }
}
