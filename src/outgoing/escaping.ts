import {
  CaptureTag,
  type Context,
  CycleTag,
  Drop,
  EchoTag,
  type Emitter,
  type Liquid,
  toValue,
} from 'liquidjs';

/** HTML that a template made, in which all values are escaped already. */
class Markup extends Drop {
  readonly #html: string;

  constructor(html: string) {
    super();
    this.#html = html;
  }

  override valueOf(): string {
    return this.#html;
  }
}

const entities: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export function escapeHtml(value: unknown): string {
  if (value instanceof Markup) return value.valueOf();
  if (Array.isArray(value)) return value.map(escapeHtml).join('');
  const plain = toValue(value) as string | number | boolean | null | undefined;
  return String(plain ?? '').replace(/[&<>"']/g, (character) => entities[character] ?? '');
}

/**
 * Liquid's `outputEscape` covers `{{ }}` alone. This closes the other ways out, so that no template
 * can turn a sender's text into HTML.
 */
export function escapeEverywhere(liquid: Liquid): void {
  delete liquid.filters.raw;
  liquid.registerFilter('escape', (value: unknown) => new Markup(escapeHtml(value)));
  liquid.registerTag('echo', EscapedEcho);
  liquid.registerTag('cycle', EscapedCycle);
  liquid.registerTag('capture', MarkupCapture);
}

class EscapedEcho extends EchoTag {
  override *render(context: Context, emitter: Emitter): Generator<unknown, void> {
    yield super.render(context, { buffer: '', write: (value: unknown) => emitter.write(escapeHtml(value)) });
  }
}

class EscapedCycle extends CycleTag {
  override *render(context: Context, emitter: Emitter): Generator<unknown, string> {
    return escapeHtml(yield super.render(context, emitter));
  }
}

class MarkupCapture extends CaptureTag {
  override *render(context: Context): Generator<unknown, void, string> {
    yield super.render(context);
    const scope = context.bottom() as Record<string, unknown>;
    scope[this.variable] = new Markup(String(scope[this.variable]));
  }
}
