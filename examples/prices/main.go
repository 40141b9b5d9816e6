// Prices says who last set each price in a git work tree's folder of shelves.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/evograph/c2d"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: prices REPOSITORY")
	}
	if err := printPrices(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func printPrices(ctx context.Context, repository string) error {
	tree, err := c2d.OpenWorkTree(ctx, repository, c2d.WorkTreeOptions{})
	if err != nil {
		return err
	}
	defer tree.Close()
	shelves, err := tree.Document(ctx, "shelves")
	if err != nil {
		return err
	}
	prices, err := shelves.Blame(ctx, "//price", shelves.Now())
	if err != nil {
		return err
	}
	for price := range prices {
		fmt.Println(price.File, price.Path, price.Value, price.Record.Author)
	}
	return nil
}
