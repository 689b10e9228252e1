/* The twin of json.oat. */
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

enum { LITERAL, NUMBER, STRING, ARRAY, OBJECT };
typedef struct { char *bytes; I used, capacity; } Buffer;
typedef struct { const char *text; I at; } Parser;
typedef struct Value { I kind, number; char *text, *key; struct Value *first, *next; } Value;
static const char *names[] = {"id", "name", "tags", "position", "children", "colour", "weight", "last seen"};
static const char *literals[] = {"true", "false", "null"};

static Buffer buffer(void) { return (Buffer){malloc(64), 0, 64}; }
static void put(Buffer *b, char c) {
  if (b->used == b->capacity) b->bytes = realloc(b->bytes, b->capacity *= 2);
  b->bytes[b->used++] = c;
}
static void append(Buffer *b, const char *s) { while (*s) put(b, *s++); }
static void append_number(Buffer *b, I n) {
  char digits[24];
  snprintf(digits, sizeof digits, "%" PRId64, n);
  append(b, digits);
}
static void quote(Buffer *b, const char *s) { put(b, '"'); append(b, s); put(b, '"'); }
static char *contents(Buffer *b) { put(b, 0); return b->bytes; }
static void invent(Buffer *b, I depth) {
  I kind = ARRAY + below(2);
  if (depth == 0 || (depth < 4 && below(3) == 0)) kind = below(3);
  if (kind == LITERAL) append(b, literals[below(3)]);
  else if (kind == NUMBER) append_number(b, below(100000));
  else if (kind == STRING) quote(b, names[below(8)]);
  else {
    put(b, kind == ARRAY ? '[' : '{');
    for (I left = 1 + below(6); left > 0; left--) {
      if (kind == OBJECT) { quote(b, names[below(8)]); append(b, ": "); }
      invent(b, depth - 1);
      if (left > 1) append(b, ", ");
    }
    put(b, kind == ARRAY ? ']' : '}');
  }
}

static char peek(Parser *p) { return p->text[p->at]; }
static void skip(Parser *p) { while (peek(p) == ' ') p->at++; }
static bool accept(Parser *p, char c) {
  skip(p);
  if (peek(p) != c) return false;
  p->at++;
  return true;
}
static bool between(char c, char low, char high) { return c >= low && c <= high; }
static char *slice(Parser *p, I from, I to) { return strndup(p->text + from, to - from); }
static char *quoted(Parser *p) {
  I from = p->at;
  while (peek(p) != '"') p->at++;
  p->at++;
  return slice(p, from, p->at - 1);
}
static Value *parse(Parser *p);
static void members(Parser *p, Value *parent, char closer) {
  Value **link = &parent->first;
  while (!accept(p, closer)) {
    char *key = NULL;
    if (parent->kind == OBJECT && accept(p, '"')) { key = quoted(p); p->at++; }
    Value *child = parse(p);
    child->key = key;
    *link = child;
    link = &child->next;
    if (peek(p) == ',') p->at++;
  }
}
static Value *parse(Parser *p) {
  Value *v = malloc(sizeof *v);
  *v = (Value){.kind = LITERAL};
  if (accept(p, '{')) { v->kind = OBJECT; members(p, v, '}'); }
  else if (accept(p, '[')) { v->kind = ARRAY; members(p, v, ']'); }
  else if (accept(p, '"')) { v->kind = STRING; v->text = quoted(p); }
  else if (between(peek(p), '0', '9')) {
    v->kind = NUMBER;
    for (; between(peek(p), '0', '9'); p->at++) v->number = v->number * 10 + peek(p) - '0';
  } else {
    I from = p->at;
    while (between(peek(p), 'a', 'z')) p->at++;
    v->text = slice(p, from, p->at);
  }
  return v;
}
static I measure(Value *v, I depth) {
  I sum = 0;
  for (; v; v = v->next) sum += v->number + (v->text ? depth * (I)strlen(v->text) : 0) + measure(v->first, depth + 1);
  return sum;
}
static void show(Buffer *b, Value *v, bool keyed) {
  for (; v; v = v->next) {
    if (keyed) { quote(b, v->key); put(b, ':'); }
    switch (v->kind) {
      case LITERAL: append(b, v->text); break;
      case NUMBER: append_number(b, v->number); break;
      case STRING: quote(b, v->text); break;
      case ARRAY: put(b, '['); show(b, v->first, false); put(b, ']'); break;
      case OBJECT: put(b, '{'); show(b, v->first, true); put(b, '}'); break;
    }
    if (v->next) put(b, ',');
  }
}
static void drop(Value *v) {
  while (v) {
    Value *next = v->next;
    drop(v->first);
    free(v->text);
    free(v->key);
    free(v);
    v = next;
  }
}
int main(int argc, char **argv) {
  I size = 4600;
  I total = 0;
  for (I round = 0; round < size; round++) {
    Buffer source = buffer(), out = buffer();
    invent(&source, 4 + argc);
    Parser p = {contents(&source), 0};
    Value *root = parse(&p);
    show(&out, root, false);
    total = (total * 31 + measure(root, 1) + strlen(contents(&out))) & 0xffffffff;
    drop(root);
    free(source.bytes);
    free(out.bytes);
  }
  printf("%" PRId64, total);
  return 0;
}
