import { posix } from 'node:path';
import { FakeServer, json } from './fake-server';

const DIRECTORY = null;
const refusal = (status, exception) => json({ RemoteException: { exception } }, status);
const childrenOf = (files, path) =>
  [...files.keys()].filter((other) => other !== '/' && posix.dirname(other) === path);

/** A WebHDFS name node, which sends reads and writes on to itself as the data node. */
export async function startFakeHdfs() {
  const files = new Map([['/', DIRECTORY]]);
  const server = await FakeServer.start((request) => {
    const { url, query } = request;
    if (!query['user.name'] && !query.delegation) return refusal(403, 'AccessControlException');
    const path = posix.resolve(decodeURIComponent(url.pathname.replace('/webhdfs/v1', '')));
    if (!files.has(path) && ['OPEN', 'GETFILESTATUS', 'LISTSTATUS'].includes(query.op)) {
      return refusal(404, 'FileNotFoundException');
    }
    return OPERATIONS[query.op](files, path, request);
  });
  return Object.assign(server, { files });
}

const toDataNode = (url) => ({ status: 307, headers: { location: `${url.href}&namenoderpcaddress=here` } });

function statusOf(files, path, pathSuffix) {
  const bytes = files.get(path);
  return { pathSuffix, type: bytes ? 'FILE' : 'DIRECTORY', length: bytes?.length ?? 0 };
}

const OPERATIONS = {
  OPEN(files, path, { url, query }) {
    const [bytes, offset] = [files.get(path), Number(query.offset ?? 0)];
    if (offset >= bytes.length && bytes.length > 0) return refusal(403, 'IOException');
    if (!query.namenoderpcaddress) return toDataNode(url);
    return { body: bytes.subarray(offset, offset + Number(query.length ?? bytes.length)) };
  },
  CREATE(files, path, { url, query, body }) {
    if (!query.namenoderpcaddress) return toDataNode(url);
    for (let above = posix.dirname(path); above !== '/'; above = posix.dirname(above))
      files.set(above, DIRECTORY);
    files.set(path, body);
    return { status: 201 };
  },
  RENAME(files, path, { query: { destination, renameoptions } }) {
    const replaces = renameoptions === 'OVERWRITE';
    if (replaces && !files.has(path)) return refusal(404, 'FileNotFoundException');
    if (!files.has(path) || (files.has(destination) && !replaces)) return json({ boolean: false });
    files.set(destination, files.get(path)).delete(path);
    return replaces ? {} : json({ boolean: true });
  },
  DELETE(files, path) {
    if (childrenOf(files, path).length > 0) return refusal(403, 'PathIsNotEmptyDirectoryException');
    return json({ boolean: files.delete(path) });
  },
  GETFILESTATUS: (files, path) => json({ FileStatus: statusOf(files, path, '') }),
  LISTSTATUS(files, path) {
    const FileStatus = childrenOf(files, path).map((child) => statusOf(files, child, posix.basename(child)));
    return json({ FileStatuses: { FileStatus } });
  },
};
