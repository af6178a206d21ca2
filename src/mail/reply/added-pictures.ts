import { PICTURE_MARK } from '../body/pictures.js';
import { isDeviceLine } from './device-line.js';

const MOST_LINES = 200;

/**
 * A phone puts the photos that its owner adds below its "Sent from my …". Gives the reply with those that follow it
 * in the whole text. Both must have their pictures' marks already.
 */
export function withAddedPictures(reply: string, text: string): string {
  if (!text.startsWith(reply)) return reply;
  const lines = text.slice(reply.length).split('\n', MOST_LINES);
  const device = lines.findIndex((line) => line.trim() !== '');
  if (!isDeviceLine(withoutOwnPictures(lines[device] ?? ''))) return reply;
  let end = 0;
  for (const [index, line] of lines.entries()) {
    const words = withoutOwnPictures(line);
    if (index > device && words.trim() !== '') break;
    if (words !== line) end = index + 1;
  }
  return reply + lines.slice(0, end).join('\n');
}

/** A remote picture below such a line is the app's logo or its counter, and no photo. */
function withoutOwnPictures(line: string): string {
  return line.replace(PICTURE_MARK, (mark, name: string) => (/^https?:/i.test(name) ? mark : ''));
}
