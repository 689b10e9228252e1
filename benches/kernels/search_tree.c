#include <stdio.h>
#include <stdlib.h>
typedef struct Node { long key; struct Node *left, *right; } Node;
static Node *insert(Node *node, long key) {
  if (!node) { node = malloc(sizeof *node); *node = (Node){key, 0, 0}; }
  else if (key < node->key) node->left = insert(node->left, key);
  else if (key > node->key) node->right = insert(node->right, key);
  return node;
}
static int contains(Node *node, long key) {
  return node && (key == node->key || contains(key < node->key ? node->left : node->right, key));
}
int main(int argc, char **argv) {
  (void)argv;
  Node *tree = 0;
  unsigned long seed = argc, found = 0;
  for (long i = 0; i < 400000; i++) {
    seed = seed * 6364136223846793005 + 1442695040888963407;
    tree = insert(tree, seed >> 44);
    found += contains(tree, seed >> 20 & 1048575);
  }
  printf("%lu", found);
}
