import type { Visit } from './visit.js';

/** The pictures that can hold no script, each with the bytes that it starts with. */
const pictures = new Map([
  ['image/png', /^\x89PNG\r\n/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/gif', /^GIF8[79]a/],
  ['image/webp', /^RIFF.{4}WEBP/s],
]);

export function isPicture(type: string): boolean {
  return pictures.has(type);
}

/** A picture is shown. Whatever else a sender chose is a download, and its claimed type is not repeated. */
export function sendFile(visit: Visit, file: { name: string; type: string; content: Buffer }): Response {
  const start = file.content.toString('latin1', 0, 16);
  const shownAs = isPicture(file.type) && [...pictures].find(([, opening]) => opening.test(start))?.[0];
  return visit.body(file.content as Buffer<ArrayBuffer>, 200, {
    'Content-Type': shownAs || 'application/octet-stream',
    'Content-Disposition': `${shownAs ? 'inline' : 'attachment'}; ${fileNameParameters(file.name)}`,
  });
}

/** RFC 6266: a plain name for old clients, and the true one. */
function fileNameParameters(name: string): string {
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return `filename="${name.replace(/[^ -~]|["\\%]/g, '_')}"; filename*=UTF-8''${encoded}`;
}
