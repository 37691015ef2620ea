/** Works through the items in order, so many at a time. Work that returns false keeps the rest from starting. */
export async function inParallel<Item>(
  items: readonly Item[],
  width: number,
  work: (item: Item) => Promise<boolean>,
): Promise<void> {
  let next = 0;
  const worker = async (): Promise<void> => {
    while (next < items.length) if (!(await work(items[next++] as Item))) next = items.length;
  };
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, worker));
}
