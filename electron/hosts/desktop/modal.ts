let shown = 0;

/** The menu's keys go on working under a native dialog, so the menu asks this. */
export function isModalShown(): boolean {
  return shown > 0;
}

export async function whileModal<T>(show: () => Promise<T>): Promise<T> {
  shown++;
  try {
    return await show();
  } finally {
    shown--;
  }
}
