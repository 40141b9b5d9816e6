<authors>
  <author xml:id="austen"><name>Jane Austen</name><born>1775</born></author>
  <author xml:id="eliot"><name>George Eliot</name><born>1819</born></author>
  <author xml:id="keats"><name>John Keats</name><born>1795</born></author>
</authors>
