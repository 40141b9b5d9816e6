<shelf>
  <book by="keats"><title>Endymion</title></book>
</shelf>
