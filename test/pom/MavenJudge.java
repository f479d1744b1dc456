import java.io.File;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.inject.Inject;
import javax.inject.Named;
import javax.inject.Singleton;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.DefaultProjectBuildingRequest;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectBuilder;
import org.apache.maven.project.ProjectBuildingException;
import org.apache.maven.project.ProjectBuildingRequest;
import org.apache.maven.project.ProjectBuildingResult;
import org.apache.maven.project.ProjectSorter;

/**
 * A Maven extension that loads and sorts many reactors as the start of a build does, in one JVM.
 * Each line of cases.tsv is a POM, the profile to activate, and whether to resolve dependencies.
 * Each line of verdicts.txt is "accepted" or Maven's reason.
 */
@Named
@Singleton
public class MavenJudge extends AbstractMavenLifecycleParticipant {
  @Inject private ProjectBuilder builder;

  @Override
  public void afterProjectsRead(MavenSession session) throws MavenExecutionException {
    Path root = Path.of(session.getExecutionRootDirectory());
    try (PrintWriter verdicts = new PrintWriter(root.resolve("verdicts.txt").toFile(), "UTF-8")) {
      for (String line : Files.readAllLines(root.resolve("cases.tsv"))) {
        String[] fields = line.split("\t");
        ProjectBuildingRequest request = new DefaultProjectBuildingRequest(session.getProjectBuildingRequest());
        request.setActiveProfileIds(List.of(fields[1]));
        String verdict = judge(root.resolve(fields[0]).toFile(), request, Boolean.parseBoolean(fields[2]));
        verdicts.println(verdict.replaceAll("\\s+", " "));
      }
    } catch (java.io.IOException e) {
      throw new MavenExecutionException("cannot read the cases or write the verdicts", e);
    }
  }

  private String judge(File pom, ProjectBuildingRequest request, boolean resolve) {
    try {
      List<MavenProject> projects = new ArrayList<>();
      for (ProjectBuildingResult result : builder.build(List.of(pom), true, request)) {
        projects.add(result.getProject());
      }
      new ProjectSorter(projects);
      if (resolve) {
        request.setResolveDependencies(true);
        var missing = builder.build(pom, request).getDependencyResolutionResult().getUnresolvedDependencies();
        if (!missing.isEmpty()) return "unresolved " + missing;
      }
      return "accepted";
    } catch (ProjectBuildingException e) {
      StringBuilder reason = new StringBuilder(e.getMessage());
      // Maven 4 keeps the reasons out of the message.
      if (e.getResults() != null) e.getResults().forEach(result -> reason.append(' ').append(result.getProblems()));
      return reason.toString();
    } catch (Exception | StackOverflowError e) {
      return e.toString();
    }
  }
}
