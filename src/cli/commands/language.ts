import { readRules } from '../../acts/users.js';
import { readLanguageTag } from '../../config/language-tag.js';
import { loadConfig } from '../../config/load.js';
import { ENGLISH, shippedFiles, sourceOf } from '../../language/files.js';
import { gapsOf } from '../../language/gaps.js';
import { sourceOfSome } from '../../language/syntax.js';
import { verbatim } from '../../language/words.js';
import { quoted, refused } from '../../tracker/refusals.js';
import { labelsOf } from '../../tracker/voices.js';
import type { Invocation } from '../session.js';
import { print, printJson } from '../terminal.js';

/** Prints the English of all that a language lacks, as a file to translate. For a new language that is everything. */
export async function missing(invocation: Invocation, written: string): Promise<void> {
  const tag = readLanguageTag(written);
  if (!tag)
    throw refused(
      'usage',
      verbatim(`${quoted(written)} is no language's tag; write one such as it or pt-BR`),
    );
  const rules = await readRules(loadConfig(invocation));
  const labels = labelsOf(rules);
  const keys = gapsOf(
    rules.languages.files,
    tag,
    labels.map(({ labelKey }) => labelKey),
  ).missing;
  if (invocation.json) return printJson({ language: tag, missing: keys });
  const sources = shippedFiles().flatMap((file) =>
    file.tag === ENGLISH ? sourceOfSome(sourceOf(file), new Set(keys)) || [] : [],
  );
  const shipped = sources.join('\n');
  const own = labels.filter(
    ({ labelKey }) => keys.includes(labelKey) && !`\n${shipped}`.includes(`\n${labelKey} =`),
  );
  const lines = own.map(({ labelKey, name }) => `${labelKey} = ${name.replace(/[{}]/g, '{"$&"}')}`);
  if (keys.length > 0) print(...shipped.split('\n'), ...lines);
}
