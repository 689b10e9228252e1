/* The twin of scheduler.oat. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef int64_t I;
static uint64_t seed = 42;
static I below(I n) {
  seed = seed * 6364136223846793005u + 1442695040888963407u;
  return (I)(((seed >> 33) * (uint64_t)n) >> 31);
}

enum { PAYLOAD = 4 };
enum { DEVICE = 0, ROUTER = 2, CHECKER = 3, CLIENT = 4 };
typedef struct Packet { struct Packet *next; I owner, hops, data[PAYLOAD]; } Packet;
typedef struct { Packet *first, *last; } Queue;
typedef struct Task Task;
typedef void (*Handler)(Task *, Packet *);
struct Task { Task *lower; Handler handle; Queue inbox; bool held; I state, served; };
static Task *tasks, *highest;
static I task_count, remaining, holds;

static void enqueue(Queue *q, Packet *p) {
  p->next = NULL;
  if (q->last) q->last->next = p; else q->first = p;
  q->last = p;
}
static Packet *dequeue(Queue *q) {
  Packet *p = q->first;
  if (!p) return NULL;
  q->first = p->next;
  if (!p->next) q->last = NULL;
  return p;
}
static void send(I id, Packet *p) {
  p->hops++;
  enqueue(&tasks[id].inbox, p);
}
static void on_device(Task *t, Packet *p) {
  t->state = (t->state * 5 + p->data[p->hops & 3]) & 0xffff;
  if ((t->state & 7) == 0) { t->held = true; holds++; }
  send(CHECKER, p);
}
static void on_router(Task *t, Packet *p) {
  t->state++;
  send(DEVICE + (p->data[0] & 1), p);
}
static void on_checker(Task *t, Packet *p) {
  I sum = 0;
  for (I i = 0; i < PAYLOAD; i++) sum += p->data[i];
  t->state = (t->state + sum) & 0xffff;
  send((sum & 3) == 0 && p->hops < 8 ? ROUTER : p->owner, p);
}
static void on_client(Task *t, Packet *p) {
  t->state = (t->state + p->hops) & 0xffff;
  if (remaining == 0) { free(p); return; }
  remaining--;
  p->hops = 0;
  for (I i = 0; i < PAYLOAD; i++) p->data[i] = below(256);
  send(ROUTER, p);
}
static void spawn(I id, Handler handle) {
  tasks[id] = (Task){.lower = highest, .handle = handle, .state = id};
  highest = &tasks[id];
}
static bool step(void) {
  for (Task *t = highest; t; t = t->lower) {
    if (t->held) continue;
    Packet *p = dequeue(&t->inbox);
    if (p) { t->served++; t->handle(t, p); return true; }
  }
  return false;
}
static bool release(void) {
  bool any = false;
  for (I id = 0; id < task_count; id++) if (tasks[id].held) { tasks[id].held = false; any = true; }
  return any;
}
static I simulate(I clients, I jobs) {
  task_count = CLIENT + clients;
  tasks = malloc(task_count * sizeof(Task));
  highest = NULL;
  remaining = jobs;
  for (I id = CLIENT; id < task_count; id++) {
    spawn(id, on_client);
    for (I k = 0; k < 3; k++) {
      Packet *p = calloc(1, sizeof *p);
      p->owner = id;
      send(id, p);
    }
  }
  spawn(CHECKER, on_checker);
  spawn(ROUTER, on_router);
  spawn(DEVICE, on_device);
  spawn(DEVICE + 1, on_device);
  while (step() || release()) {}
  I sum = 0;
  for (I id = 0; id < task_count; id++) sum += tasks[id].state * tasks[id].served;
  free(tasks);
  return sum;
}
int main(int argc, char **argv) {
  I size = 2000;
  I total = 0;
  for (I round = 0; round < size; round++) total = (total * 31 + simulate(2 + argc, 2000)) & 0xffffffff;
  printf("%" PRId64, total + holds);
  return 0;
}
