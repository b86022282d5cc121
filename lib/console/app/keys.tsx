/** `/` goes to the search box; `j` and `k` go down and up the page's rows. Down leaves the search box for the first row. */
export function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]')) return;
  const field = event.target instanceof HTMLInputElement && event.target.type !== 'checkbox' ? event.target : undefined;
  const rows = [...document.querySelectorAll<HTMLElement>('.step')];
  const place = rows.findIndex((row) => (row.closest('li') ?? row).contains(document.activeElement));
  const fromSearch = field?.type === 'search' && !field.list && event.key === 'ArrowDown' ? rows[0] : undefined;
  const target = field
    ? fromSearch
    : { '/': document.querySelector<HTMLElement>('input[type=search]'), j: rows[place + 1], k: rows[place - 1] }[
        event.key
      ];
  if (!target) return;
  event.preventDefault();
  target.focus();
}
