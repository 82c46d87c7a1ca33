import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Controller } from '@nestjs/common';
import { AnnalError } from '#errors';
import { Reply, type RestRequest, Route } from '../http';

/** Where the build puts the bundle, from dist/apps/gateway/src/console. */
const BUNDLE = join(__dirname, '../../../console');

const MEDIA_TYPES = new Map([
  ['index.html', 'text/html; charset=UTF-8'],
  ['console.js', 'text/javascript; charset=UTF-8'],
  ['console.css', 'text/css; charset=UTF-8'],
  ['icon.svg', 'image/svg+xml'],
  ['licences.txt', 'text/plain; charset=UTF-8'],
]);

/** The page loads nothing from elsewhere and runs no inline code, and no script can turn text into markup. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

@Controller()
export class ConsoleController {
  /** The files hold no data, and the page must load in order to ask for a key. */
  @Route(['GET|HEAD /_console', 'GET|HEAD /_console/{file}'], { right: 'open' })
  async file({ path: { file = 'index.html' } }: RestRequest): Promise<Reply> {
    const type = MEDIA_TYPES.get(file);
    if (!type) throw new AnnalError('resource_not_found_exception', `the console has no file [${file}]`);
    return new Reply(200, await readFile(join(BUNDLE, file)), {
      'content-type': type,
      'content-security-policy': CONTENT_SECURITY_POLICY,
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      'cache-control': 'no-cache',
    });
  }
}
