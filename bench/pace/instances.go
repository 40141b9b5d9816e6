package main

import (
	"archive/tar"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path"
	"strconv"
	"strings"
)

type instance struct {
	name    string
	text    []byte
	optimum float64
}

// readInstances returns the instances that the archive's optima.tsv lists: a name in its
// first column, for the file NAME.gr, and the optimum in its last.
func readInstances(archive string) ([]instance, error) {
	files, err := readArchive(archive)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", archive, err)
	}
	var instances []instance
	_, rows, _ := strings.Cut(string(files["optima.tsv"]), "\n")
	for row := range strings.Lines(rows) {
		cells := strings.Split(strings.TrimSpace(row), "\t")
		optimum, err := strconv.ParseFloat(cells[len(cells)-1], 64)
		if err != nil {
			return nil, fmt.Errorf("%s: optima.tsv: %w", archive, err)
		}
		instances = append(instances, instance{name: cells[0], text: files[cells[0]+".gr"], optimum: optimum})
	}
	if instances == nil {
		return nil, fmt.Errorf("%s has no optima.tsv with instances", archive)
	}
	return instances, nil
}

// readArchive returns the contents of a .tar.gz by base name.
func readArchive(archive string) (map[string][]byte, error) {
	file, err := os.Open(archive)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for entries := tar.NewReader(unzipped); ; {
		header, err := entries.Next()
		if err == io.EOF {
			return files, nil
		} else if err != nil {
			return nil, err
		}
		if files[path.Base(header.Name)], err = io.ReadAll(entries); err != nil {
			return nil, err
		}
	}
}
