import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { answerOf, api } from '../api/client.js';
import { formatDate, formatTime } from '../ui/format.js';
import { Empty, Loaded } from '../ui/states.js';
import { Badge, Card, Table } from '../ui/surfaces.js';

const POLL_MS = 2000;
const LANES = {
  interactive: 'Waiting requests',
  standard: 'Uploads',
  bulk: 'Imports',
  io: 'Unpacking, exports and webhooks',
};

export function Queues(): ReactNode {
  const overview = useQuery({
    queryKey: ['queues'],
    queryFn: () => answerOf(api.GET('/v1/queues')),
    refetchInterval: POLL_MS,
  });
  return (
    <Loaded query={overview}>
      {({ lanes, jobs, queues }) => (
        <>
          <Card title="Work in hand">
            <Table
              label="Jobs by lane"
              rows={lanes}
              columns={{
                Lane: ({ lane }) => LANES[lane],
                Pending: ({ pending }) => pending,
                Running: ({ running }) => running,
                Failed: ({ failed }) => failed,
                'Longest wait': ({ longestWaitMs }) => formatTime(longestWaitMs),
              }}
            />
          </Card>
          <Card title="Running and failed jobs">
            {jobs.length === 0 ? (
              <Empty title="Nothing is running, and nothing has failed" />
            ) : (
              <Table
                label="List of jobs"
                rows={jobs}
                columns={{
                  Created: ({ createdAt }) => formatDate(createdAt),
                  Kind: ({ kind }) => kind,
                  State: ({ state }) => <Badge>{state}</Badge>,
                  Tries: ({ attempts }) => attempts,
                  Why: ({ reason }) => reason,
                }}
              />
            )}
          </Card>
          {queues && (
            <Card title="BullMQ, for all tenants">
              <Table
                label="BullMQ queues"
                rows={queues}
                columns={{
                  Queue: ({ name }) => name,
                  Waiting: ({ waiting }) => waiting,
                  Active: ({ active }) => active,
                  Delayed: ({ delayed }) => delayed,
                }}
              />
            </Card>
          )}
        </>
      )}
    </Loaded>
  );
}
