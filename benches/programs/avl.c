/* The twin of avl.oat. */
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

typedef struct Node { I key, value, height; struct Node *left, *right; } Node;
static I rotations;

static I max(I a, I b) { return a > b ? a : b; }
static I height(Node *n) { return n ? n->height : 0; }
static I lean(Node *n) { return height(n->left) - height(n->right); }
static void update(Node *n) { n->height = 1 + max(height(n->left), height(n->right)); }
static Node *rotate_right(Node *n) {
  Node *child = n->left;
  n->left = child->right;
  child->right = n;
  update(n);
  update(child);
  rotations++;
  return child;
}
static Node *rotate_left(Node *n) {
  Node *child = n->right;
  n->right = child->left;
  child->left = n;
  update(n);
  update(child);
  rotations++;
  return child;
}
static Node *balance(Node *n) {
  update(n);
  I tilt = lean(n);
  if (tilt > 1) {
    if (lean(n->left) < 0) n->left = rotate_left(n->left);
    return rotate_right(n);
  }
  if (tilt < -1) {
    if (lean(n->right) > 0) n->right = rotate_right(n->right);
    return rotate_left(n);
  }
  return n;
}
static Node *insert(Node *n, I key, I value) {
  if (!n) {
    n = malloc(sizeof *n);
    *n = (Node){key, value, 1, NULL, NULL};
    return n;
  }
  if (key < n->key) n->left = insert(n->left, key, value);
  else if (key > n->key) n->right = insert(n->right, key, value);
  else n->value = value;
  return balance(n);
}
static Node *find(Node *n, I key) {
  while (n && key != n->key) n = key < n->key ? n->left : n->right;
  return n;
}
static Node *smallest(Node *n) {
  while (n->left) n = n->left;
  return n;
}
static Node *delete(Node *n, I key) {
  if (!n) return NULL;
  if (key < n->key) n->left = delete(n->left, key);
  else if (key > n->key) n->right = delete(n->right, key);
  else if (n->left && n->right) {
    Node *heir = smallest(n->right);
    n->key = heir->key;
    n->value = heir->value;
    n->right = delete(n->right, heir->key);
  } else {
    Node *child = n->left ? n->left : n->right;
    free(n);
    return child;
  }
  return balance(n);
}
static I digest(Node *n, I sum) {
  return n ? digest(n->right, (digest(n->left, sum) * 31 + n->key + n->height) & 0xffffffff) : sum;
}
static void drop(Node *n) { if (n) { drop(n->left); drop(n->right); free(n); } }
int main(int argc, char **argv) {
  I size = 130;
  I total = 0, keys = 8000 * argc;
  for (I round = 0; round < size; round++) {
    Node *root = NULL;
    for (I i = 0; i < 20000; i++) {
      I action = below(5), key = below(keys);
      if (action < 2) root = insert(root, key, i);
      else if (action == 2) root = delete(root, key);
      else {
        Node *n = find(root, key);
        if (n) total += n->value;
      }
    }
    total = digest(root, total);
    drop(root);
  }
  printf("%" PRId64, total + rotations);
  return 0;
}
