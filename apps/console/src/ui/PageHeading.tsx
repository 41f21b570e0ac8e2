import { type ReactNode, useEffect } from 'react';

/** The page's title, also in the tab, with a line about it and its actions. */
export function PageHeading({
  title,
  about,
  children,
}: {
  title: string;
  about?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  useEffect(() => void (document.title = `${title} · Carillon`), [title]);
  return (
    <div className="row">
      <div className="field grow heading">
        <h1 title={title}>{title}</h1>
        {about && <p className="muted">{about}</p>}
      </div>
      {children}
    </div>
  );
}
