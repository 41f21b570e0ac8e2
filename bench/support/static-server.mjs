// @fastify/static with its defaults, on the folder given. Sends its address to the parent process.
import fastifyStatic from '@fastify/static';
import fastify from 'fastify';

const server = fastify().register(fastifyStatic, { root: process.argv[2] });
process.send(await server.listen({ host: '127.0.0.1', port: 0 }));
