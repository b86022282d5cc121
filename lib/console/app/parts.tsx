import type { ComponentChildren, JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { type Failure, ShellContext, type Source, type Timed } from './data.js';
import { Link } from './router.js';
import { fromNow, wallTime } from './time.js';

export const sentence = (text: string): string =>
  text.replace(/^[a-z]+(?=[ ,])/, (word) => word.charAt(0).toUpperCase() + word.slice(1));

export function Card({
  title,
  note,
  tools,
  children,
}: {
  readonly title: string;
  readonly note?: string;
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}): JSX.Element {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {note && <span class="faint">{note}</span>}
        {tools && <div class="tools">{tools}</div>}
      </header>
      {children}
    </section>
  );
}

export function Empty({
  title,
  children,
}: {
  readonly title: string;
  readonly children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

function Problem({ failure, sinceMs }: { readonly failure: Failure; readonly sinceMs?: number }): JSX.Element {
  const { refresh } = useContext(ShellContext);
  return (
    <div class="notice bad" role="alert">
      <div>
        <strong>{sentence(failure.message)}</strong>
        <p>
          {failure.fix} {sinceMs !== undefined && `What is shown below was read at ${wallTime(sinceMs, 'UTC')} UTC.`}
        </p>
      </div>
      {failure.status === 404 ? (
        <Link class="button" href="/">
          All pipelines
        </Link>
      ) : (
        <button onClick={refresh}>Try again</button>
      )}
    </div>
  );
}

/** Data that could not be refreshed stays in view, under a notice that says how old it is. */
export function Loaded<Body>({
  source: { data, failure },
  children,
}: {
  readonly source: Source<Body>;
  readonly children: (data: Timed<Body>) => ComponentChildren;
}): JSX.Element {
  return (
    <>
      {failure && <Problem failure={failure} sinceMs={data?.nowMs} />}
      {data
        ? children(data)
        : !failure && (
            <p class="loading" role="status">
              Loading…
            </p>
          )}
    </>
  );
}

export function Tabs({
  label,
  tabs,
}: {
  readonly label: string;
  readonly tabs: readonly { readonly href: string; readonly on: boolean; readonly text: ComponentChildren }[];
}): JSX.Element {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map(({ href, on, text }, place) => (
        <Link key={place} href={href} aria-current={on}>
          {text}
        </Link>
      ))}
    </nav>
  );
}

export function PauseNote({
  pause,
  nowMs,
}: {
  readonly pause: { readonly by: string; readonly fromMs: number; readonly reason?: string };
  readonly nowMs: number;
}): JSX.Element {
  return (
    <>
      Paused by {pause.by} {fromNow(pause.fromMs, nowMs).replace(/^now$/, 'just now')}
      {pause.reason && `: ${pause.reason}`}
    </>
  );
}
