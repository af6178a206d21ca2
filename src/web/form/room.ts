/** The memory of one form. It counts what has arrived, so announcing a large form and then stalling takes none. */
export interface Room {
  /** False if the form may not hold this many bytes now. */
  growTo(bytes: number): boolean;
  release(): void;
}

/**
 * Gives rooms that together hold at most `most` bytes, and one person's at most half of that. Whoever has but one
 * form under way is not bound by the half, and a form that is alone is bound by nothing.
 */
export function sharedMemory(): (person: string, most: number) => Room {
  const byPerson = new Map<string, number>();
  let total = 0;
  return (person, most) => {
    let own = 0;
    function resize(bytes: number): number {
      const theirs = (byPerson.get(person) ?? 0) + bytes - own;
      total += bytes - own;
      own = bytes;
      if (theirs > 0) byPerson.set(person, theirs);
      else byPerson.delete(person);
      return theirs;
    }
    return {
      growTo(bytes) {
        const theirs = resize(bytes);
        return (total === own || total <= most) && (theirs === own || theirs <= most / 2);
      },
      release: () => void resize(0),
    };
  };
}
