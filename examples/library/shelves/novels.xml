<shelf>
  <book by="austen"><title>Emma</title></book>
  <book by="eliot"><title>Middlemarch</title></book>
</shelf>
