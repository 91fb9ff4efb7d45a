/** A value that views can watch. */
export class Cell<T> extends EventTarget {
  #value: T;

  constructor(value: T) {
    super();
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  set value(next: T) {
    if (Object.is(next, this.#value)) return;
    this.#value = next;
    this.dispatchEvent(new Event("change"));
  }
}

/** Runs `update` now, and once after each burst of changes to the cells, until the scope ends. */
export function watch(scope: AbortSignal, cells: EventTarget[], update: () => void): void {
  let due = false;
  const schedule = (): void => {
    if (due) return;
    due = true;
    queueMicrotask(() => {
      due = false;
      if (!scope.aborted) update();
    });
  };
  for (const cell of cells) cell.addEventListener("change", schedule, { signal: scope });
  update();
}

/** Like `watch`, but gives each run a scope of its own, which ends when the next run starts. */
export function watchScoped(
  scope: AbortSignal,
  cells: EventTarget[],
  update: (run: AbortSignal) => void,
): void {
  let run: AbortController | undefined;
  scope.addEventListener("abort", () => run?.abort());
  watch(scope, cells, () => {
    run?.abort();
    run = new AbortController();
    update(run.signal);
  });
}

/** Wraps slow work so that calls made while it runs collapse into one more run. */
export function oneAtATime(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let wanted = false;
  const drain = async (): Promise<void> => {
    try {
      while (wanted) {
        wanted = false;
        await work();
      }
    } finally {
      running = undefined;
    }
  };
  return () => {
    wanted = true;
    running ??= drain();
    return running;
  };
}

/** Lets the browser paint and take input before long work goes on. */
export function pause(ms = 0): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
