import { siteUrl } from '../../config/public-url.js';
import { printedLink } from '../../web/sign-in.js';
import { type Invocation, reading } from '../session.js';
import { print, printJson } from '../terminal.js';

export function loginLink(invocation: Invocation, name: string): Promise<void> {
  return reading(invocation, async ({ tracker, actor, json }) => {
    const url = await printedLink(tracker, actor, name, siteUrl(tracker.config));
    if (json) printJson({ url });
    else print(url);
  });
}
