/** After this long without a refusal, the limit rises by one connection. */
const CALM_SECONDS = 15;

export interface Slot {
  /** Frees the slot. If the relay complained of too many connections, says whether a retry with fewer could help. */
  free(isCrowded?: boolean): boolean;
}

export interface Slots {
  take(): Promise<Slot>;
  spare(): number;
}

/** A semaphore for the mails under way. Its limit drops while the relay refuses that many connections. */
export function adaptingSlots(most: number): Slots {
  const waiting: (() => void)[] = [];
  let limit = most;
  let used = 0;
  let takings = 0;
  let changed = 0;
  /** The relay refused even a lone connection, so its refusals told nothing of a limit. */
  let wasDown = false;

  function admit(): void {
    for (; used < limit && waiting.length > 0; used++) waiting.shift()?.();
  }

  return {
    spare: () => limit - used,
    async take() {
      await new Promise<void>((resolve) => {
        waiting.push(resolve);
        admit();
      });
      const [number, beganAlone] = [++takings, used === 1];
      return {
        free(isCrowded = false) {
          const hadCompany = !beganAlone || takings !== number;
          if (isCrowded) {
            wasDown = !hadCompany;
            limit = Math.max(1, Math.min(limit, used - 1));
            changed = performance.now();
          } else if (wasDown) {
            [limit, wasDown] = [most, false];
          } else if (limit < most && performance.now() - changed > CALM_SECONDS * 1000) {
            limit++;
            changed = performance.now();
          }
          used--;
          admit();
          return isCrowded && hadCompany;
        },
      };
    },
  };
}
