import { nobody } from '../acts/caller.js';
import { standardAnswersOf } from '../acts/standard-answers.js';
import { siteUrl } from '../config/public-url.js';
import { digestOf } from '../store/tokens.js';
import { loadTemplates, type Templates } from '../templates/load.js';
import type { Rules } from '../tracker/tracker.js';

/** All that the pages take from the configuration. A reload replaces it as a whole. */
export interface Site {
  templates: Templates;
  /** The path of `web.public_url`, which begins every link. Usually empty. */
  root: string;
  isHttps: boolean;
  style: { css: string; version: string };
}

export function loadSite(rules: Rules): Site {
  const templates = loadTemplates(rules, 'pages');
  // Read now, so that a mistake in one stops the start or the reload, and no message.
  standardAnswersOf(rules);
  const css = templates.render(
    'style.css',
    { rules, actor: nobody, voice: rules.languages.voice('insider') },
    {},
  );
  const { pathname, protocol } = new URL(siteUrl(rules.config));
  return {
    templates,
    root: pathname.replace(/\/$/, ''),
    isHttps: protocol === 'https:',
    style: { css, version: digestOf(css).toString('hex', 0, 6) },
  };
}
