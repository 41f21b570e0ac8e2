import type { ReactNode } from 'react';

export function Brand(): ReactNode {
  return (
    <span className="brand">
      <img src="/favicon.svg" width={28} height={28} alt="" />
      Carillon
    </span>
  );
}
