<project>
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>demo</groupId>
    <artifactId>parent</artifactId>
    <version>1</version>
  </parent>
  <artifactId>child</artifactId>
  <name>Child of ${project.parent.artifactId}</name>
</project>
