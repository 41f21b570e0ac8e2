import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { UNCHANGING } from '../api/queries.js';

interface PictureProps {
  /** Differs for each content. */
  identity: string;
  className: string;
  alt: string;
  load: () => Promise<Blob>;
}

/** An image that needs the API key, which an `img` cannot send. */
export function Picture({ identity, className, alt, load }: PictureProps): ReactNode {
  const { data } = useQuery({ ...UNCHANGING, queryKey: ['picture', className, identity], queryFn: load });
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const made = data && URL.createObjectURL(data);
    setUrl(made);
    return () => URL.revokeObjectURL(made ?? '');
  }, [data]);
  return url ? <img className={className} src={url} alt={alt} /> : <div className={className} />;
}
